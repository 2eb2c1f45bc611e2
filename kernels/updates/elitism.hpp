// How KGSA keeps its elites: the best agent of each niche, and all that are nearly as good as the best.
//
// It is written for a crew, which is one thread of the host or one block of a GPU. Every member runs all of this code
// and sees the same numbers, and only the crew's own calls write to memory:
//   crew.each(count, work)     calls work(k) for each k below the count, in any order;
//   crew.once(work)            calls work();
//   crew.least(numbers, count) the earliest of the least, passing over NaN;
//   crew.cloud(agents)         something with PointCloud's `hide`, `set` and `nearest`;
//   crew.ending()              whether to give up.
#pragma once

#include "kernels/cost.hpp"

namespace blastopt::detail {

template <class Double>
struct Agents {
  Double* rows;
  Double* costs;
  std::size_t count;
  std::size_t dimension;

  [[nodiscard]] BLASTOPT_INLINE Double* operator[](std::size_t agent) const { return rows + agent * dimension; }
};

/// Each has an entry for each agent. A host's crew reads the numbers to the end of a strip.
struct ElitismRoom {
  double* gaps;  ///< To an agent's neighbour, squared. NaN for one that is dropped.
  std::uint32_t* neighbours;
  double* elite_costs;  ///< NaN for an agent that is no elite.
};

/// Drops the worse of the two closest agents until so many are left, or the crew gives up.
template <class Crew>
BLASTOPT_INLINE void thin(Crew& crew, const Agents<const double>& agents, std::size_t kept, const ElitismRoom& room) {
  double* gaps = room.gaps;
  if (kept == 1) {
    // The best agent is never the worse of two.
    crew.each(agents.count, [&](std::size_t k) { gaps[k] = agents.costs[k]; });
    const std::size_t best = crew.least(gaps, agents.count).index;
    return crew.each(agents.count, [&](std::size_t k) { gaps[k] = k == best ? 0 : not_a_number; });
  }
  auto cloud = crew.cloud(agents);
  const auto look_up = [&](std::size_t agent) {
    cloud.hide(agent);
    const Best neighbour = cloud.nearest(agents[agent]);
    cloud.set(agent, agents[agent]);
    // Where no distance is finite, there is no neighbour to compare with.
    constexpr double farthest = 0x1.fffffffffffffp1023;
    crew.once([&] {
      gaps[agent] = neighbour.cost < infinity ? neighbour.cost : farthest;
      room.neighbours[agent] = static_cast<std::uint32_t>(neighbour.cost < infinity ? neighbour.index : agent);
    });
  };
  crew.each(agents.count, [&](std::size_t k) { gaps[k] = 0; });
  for (std::size_t agent = 0; agent < agents.count; ++agent) {
    if (crew.ending()) return;
    look_up(agent);
  }
  for (std::size_t left = agents.count; left > kept && !crew.ending();) {
    const std::size_t a = crew.least(gaps, agents.count).index;
    const std::size_t b = room.neighbours[a];
    // A neighbour that has gone still gives a lower bound, so it is looked up again only when it matters.
    if (std::isnan(gaps[b])) {
      look_up(a);
      continue;
    }
    const std::size_t worse =
        agents.costs[a] < agents.costs[b] || (agents.costs[a] == agents.costs[b] && a < b) ? b : a;
    crew.once([&] { gaps[worse] = not_a_number; });
    cloud.hide(worse);
    --left;
  }
}

/// Chooses one agent for each niche, and all that are this share of the way from the worst cost to the best.
template <class Crew>
BLASTOPT_INLINE void choose_elites(Crew& crew, const Agents<const double>& agents, std::size_t niches, double share,
                                   const ElitismRoom& room) {
  thin(crew, agents, niches, room);
  double* numbers = room.elite_costs;
  crew.each(agents.count, [&](std::size_t k) { numbers[k] = agents.costs[k]; });
  const double best = crew.least(numbers, agents.count).cost;
  crew.each(agents.count,
            [&](std::size_t k) { numbers[k] = numbers[k] < incomparable_to(best) ? -numbers[k] : infinity; });
  const double worst = max(Scalar<double>(best), -crew.least(numbers, agents.count).cost).raw;
  const double limit = share * best + (1 - share) * worst;
  crew.each(agents.count, [&](std::size_t k) {
    numbers[k] = agents.costs[k] <= limit || !std::isnan(room.gaps[k]) ? agents.costs[k] : not_a_number;
  });
}

/// Each chosen elite of the last generation, best first, replaces the nearest agent of the next if it is better.
/// `once` keeps other elites from a place that one has taken.
template <class Crew>
BLASTOPT_INLINE void inject_elites(Crew& crew, const Agents<const double>& last, const Agents<double>& next, bool once,
                                   const ElitismRoom& room) {
  auto cloud = crew.cloud(next);
  while (!crew.ending()) {
    const Best elite = crew.least(room.elite_costs, last.count);
    if (elite.cost == infinity) return;
    crew.once([&] { room.elite_costs[elite.index] = not_a_number; });
    const std::size_t nearest = cloud.nearest(last[elite.index]).index;
    if (elite.cost >= next.costs[nearest]) continue;
    crew.each(next.dimension, [&](std::size_t d) { next[nearest][d] = last[elite.index][d]; });
    crew.once([&] { next.costs[nearest] = elite.cost; });
    cloud.set(nearest, next[nearest]);
    if (once) cloud.hide(nearest);
  }
}

}  // namespace blastopt::detail
