// Moves one large swarm with the whole GPU. The copies grow as the agents, and the work as their square.
#pragma once

#include "kernels/cpu/swarm.hpp"
#include "kernels/cuda/outpost.hpp"

namespace blastopt::detail::cuda {

/// So many pulls on one coordinate are about as much work as making and evaluating it.
inline constexpr std::size_t pulls_for_a_coordinate = 4;

/// As Engine::move.
template <class T>
bool move_swarm(Outpost<T>& outpost, CpuSwarm<T>& swarm, const Move& move, const std::function<bool()>& abandon) {
  const Layout& layout = outpost.layout;
  const Box<T> box = outpost.terrain().box;
  const LaunchLimits& limits = outpost.gpu.limits();
  const std::size_t agents = move.ranking.size();
  const std::size_t lines = layout.lines_for(agents);
  const std::size_t ranks = most_attractors(move.niches.data(), move.niches.size());
  const std::size_t round =
      std::clamp<std::size_t>(smaller(limits.bytes / (ranks * layout.per_line * sizeof(T)),
                                      limits.work * pulls_for_a_coordinate / (ranks * layout.pitch)),
                              1, lines);
  Trip trip(outpost.gpu);
  const auto masses = trip.book<T>(Way::up, agents);
  const auto ranked = trip.book<std::size_t>(Way::up, agents);
  const auto niche_of = trip.book<Niche>(Way::up, agents);
  const auto positions = trip.book<T>(Way::both, lines * layout.pitch);
  const auto velocities = trip.book<T>(Way::both, positions.count);
  const auto accelerations = trip.book<T>(Way::neither, positions.count);
  const auto strengths = trip.book<T>(Way::neither, round * ranks * layout.per_line);
  trip.board();
  std::ranges::transform(move.ranking, trip.here(ranked).begin(),
                         [&](std::size_t agent) { return layout.start_of(agent); });
  std::ranges::fill(trip.here(niche_of), Niche{});
  move.assign_niches(trip.here(niche_of));
  for (const Niche& niche : move.niches) weigh_niche(niche, move.costs.data(), trip.here(masses).data());
  const MoveLaunch<T> whole{layout,
                            box,
                            {.positions = trip.load(positions, swarm.position_lines()),
                             .velocities = trip.load(velocities, swarm.velocity_lines()),
                             .accelerations = trip.there(accelerations),
                             .strengths = trip.there(strengths),
                             .masses = trip.there(masses),
                             .ranked = trip.there(ranked),
                             .niche_of = trip.there(niche_of),
                             .agents = agents,
                             .ranks = ranks,
                             .first_line = 0,
                             .lines = lines,
                             .key = move.key,
                             .gravity = static_cast<T>(move.gravity),
                             .repair = move.repair}};
  const auto grid_of = [lanes = lanes_for(layout)](std::size_t threads) {
    constexpr std::size_t most_blocks = 1 << 16;
    return Grid(smaller(divide_up(threads, most_threads), most_blocks), lanes, most_teams);
  };
  for (MoveLaunch<T> part = whole; part.field.first_line < lines; part.field.first_line += round) {
    if (part.field.first_line > 0) {
      trip.wait();
      if (abandon()) return false;
    }
    part.field.lines = smaller(round, lines - part.field.first_line);
    trip.launch(grid_of(part.field.lines * whole_strips(ranks)), StrengthsLaunch<T>{part});
    trip.launch(grid_of(part.field.lines * layout.pitch), AttractLaunch<T>{part});
  }
  trip.launch(grid_of(positions.count), AdvanceLaunch<T>{whole});
  trip.finish();
  std::ranges::copy(trip.here(positions), swarm.position_lines().begin());
  std::ranges::copy(trip.here(velocities), swarm.velocity_lines().begin());
  return true;
}

}  // namespace blastopt::detail::cuda
