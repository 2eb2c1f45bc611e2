// The kernel for runs that stay on the device. A block takes one run through many generations.
#include "kernels/cuda/device/objective.cuh"
#include "kernels/cuda/device/updates.cuh"

namespace blastopt::detail::cuda {
namespace {

/// Sets out a run's arrays. What is kept goes in shared memory if it fits, and then the rest if that does too. Returns
/// whether the first did.
template <class T>
BLASTOPT_CALLED bool unpack(const StintLaunch<T>& launch, RunDesk<T>& run, std::byte* shared) {
  const Layout& layout = launch.terrain.layout;
  RunHeader& header = run.header;
  copy_bytes(launch.runs + blockIdx.x, sizeof(RunHeader), &header);
  Crew::once([&] {
    const RunArrays<T> sizes(layout, header, nullptr, nullptr);
    const bool all_fits = sizes.kept_bytes + sizes.scratch_bytes <= launch.array_room;
    run.arrays = RunArrays<T>(layout, header, sizes.kept_bytes <= launch.array_room ? shared : header.kept,
                              all_fits ? shared + sizes.kept_bytes : header.scratch);
    const RunArrays<T>& arrays = run.arrays;
    run.field = {.positions = arrays.positions,
                 .velocities = arrays.velocities,
                 .accelerations = arrays.accelerations,
                 .strengths = arrays.strengths,
                 .masses = arrays.masses,
                 .ranked = arrays.ranked,
                 .niche_of = arrays.niche_of,
                 .agents = header.batch,
                 .lines = layout.lines_for(header.batch)};
    run.on_target = false;
  });
  const bool copied = run.arrays.kept_bytes <= launch.array_room;
  if (copied) copy_bytes(header.kept, run.arrays.kept_bytes, shared);
  Crew::each(header.has_swarm() ? 0 : layout.dimension,
             [&](std::size_t d) { run.arrays.centre[d] = static_cast<T>(run.arrays.points[d]); });
  Crew::once([&] { ask(launch.terrain, run); });
  return copied;
}

template <class T>
BLASTOPT_GLOBAL void run_stints(const __grid_constant__ StintLaunch<T> launch) {
  const Terrain<T>& terrain = launch.terrain;
  RunDesk<T>& run = desk<RunDesk<T>>();
  T* windows = reinterpret_cast<T*>(&run + 1);
  T* room = windows + team() * terrain.team_room;
  auto* shared = reinterpret_cast<std::byte*>(windows + teams() * terrain.team_room);
  const bool copied = unpack(launch, run, shared);
  const bool has_swarm = run.header.has_swarm();
  with_form([&]<class Form>(Form) {
    while (run.goes_on) {
      if (has_swarm) move_swarm(terrain, run);
      evaluate<Form>(terrain, run.recipe, room, run.bests, [](auto& line) { return objective_value(line); });
      __syncthreads();
      if (leads_block()) judge(terrain, run);
      __syncthreads();
      if (run.needs_everyone) learn(terrain, run, room);
    }
  });
  if (copied) copy_bytes(shared, run.arrays.kept_bytes, run.header.kept);
  copy_bytes(&run.header, sizeof(RunHeader), launch.runs + blockIdx.x);
}

}  // namespace

BLASTOPT_IN_BOTH_PRECISIONS(StintLaunch, run_stints)

}  // namespace blastopt::detail::cuda
