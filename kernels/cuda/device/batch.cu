// The kernels for one batch: points are made, repaired, evaluated and compared without ever reaching global memory.
#include "kernels/cuda/device/coordinates.cuh"
#include "kernels/cuda/device/objective.cuh"

namespace blastopt::detail::cuda {
namespace {

template <class T, class Form>
BLASTOPT_CALLED Value<T> distance_to_nearest(Line<T, Form> line, const Job<T>& job) {
  using V = Scalar<T>;
  const Terrain<T>& terrain = line.terrain();
  const std::size_t dimension = terrain.layout.dimension;
  V least = infinity;
  for (const T* anchor = job.anchors; anchor < job.anchors + job.anchor_count * dimension; anchor += dimension) {
    const auto terms_at = [&](std::uint32_t first) -> Terms<V> {
      const std::size_t d = smaller(coordinate_at<Form>(terrain.layout, first + lane()), dimension - 1);
      return {square((line.element_from(first) - anchor[d]) * terrain.to_unit_box[first + lane()])};
    };
    Terms<V> squared;
    if (!line.template fold<Folds<Sum>>(dimension, terms_at, squared)) return {};
    least = min(least, squared.part[0]);
  }
  return {least.raw, true};
}

/// By the whole block.
template <class T>
BLASTOPT_DEVICE void set_desk(Desk<T>& desk, const Terrain<T>& terrain, const Recipe<T>& recipe) {
  copy_bytes(&terrain, sizeof terrain, &desk.terrain);
  copy_bytes(&recipe, sizeof recipe, &desk.recipe);
  __syncthreads();
}

/// By the whole block. The recipe starts with a line, and draws no random numbers.
template <class T>
BLASTOPT_DEVICE void keep_own_lines(Recipe<T>& recipe, const Layout& layout, std::size_t lines_each) {
  if (leads_block()) {
    const std::size_t before = blockIdx.x * lines_each;
    recipe.first_line += before;
    recipe.lines = smaller(lines_each, recipe.lines - before);
    recipe.count = smaller(lines_each * layout.per_line, recipe.count - before * layout.per_line);
  }
  __syncthreads();
}

template <class T>
BLASTOPT_GLOBAL void evaluate_batch(const __grid_constant__ BatchLaunch<T> launch) {
  Desk<T>& desk = shared_memory<Desk<T>>();
  const bool divided = launch.jobs == nullptr;
  const Job<T>& job = divided ? launch.whole : launch.jobs[blockIdx.x];
  set_desk(desk, launch.terrain, job.recipe);
  if (divided) keep_own_lines(desk.recipe, launch.terrain.layout, launch.lines_each);
  const Stage<T>& stage = launch.terrain.stage;
  const bool has_no_such_fold = stage.fold == 0 && desk.recipe.source != Source::shrapnel;
  if (stage.folds_blocks() && (has_no_such_fold || own_block<Wide>(stage) >= launch.terrain.layout.blocks)) return;
  const bool measures = job.anchor_count > 0;
  with_form([&]<class Form>(Form) {
    evaluate<Form>(desk, room_of(desk),
                   [&](auto& line) { return measures ? distance_to_nearest(line, job) : objective_value(line); });
  });
  if (stage.folds_blocks() || divided) return;
  __syncthreads();
  if (leads_block()) launch.bests[blockIdx.x] = best_of_teams(desk.bests);
}

template <class T>
BLASTOPT_GLOBAL void sum_runs(const __grid_constant__ WeightedSumLaunch<T> launch) {
  Desk<T>& desk = shared_memory<Desk<T>>();
  set_desk(desk, launch.terrain, launch.recipe);
  const Layout& layout = launch.terrain.layout;
  const std::size_t windows = divide_up(layout.length, window_size);
  const std::size_t task = Teams::of_grid().own;
  const std::size_t run = task / windows;
  if (run * weighted_run >= launch.recipe.count) return;
  sum_run(desk.terrain, desk.recipe, launch.weights, run, task % windows * window_size, room_of(desk),
          launch.sums + run * layout.dimension);
}

}  // namespace

BLASTOPT_IN_BOTH_PRECISIONS(BatchLaunch, evaluate_batch)
BLASTOPT_IN_BOTH_PRECISIONS(WeightedSumLaunch, sum_runs)

}  // namespace blastopt::detail::cuda
