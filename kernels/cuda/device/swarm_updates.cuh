// The part of a block's work between evaluations that belongs to GSA and KGSA.
#pragma once

#include "kernels/cuda/device/coordinates.cuh"
#include "kernels/cuda/device/crew.cuh"
#include "kernels/cuda/device/gravity.cuh"
#include "kernels/cuda/resident_run.hpp"

namespace blastopt::detail::cuda {

struct Exponentiate {
  BLASTOPT_INLINE double operator()(double x) const { return exp(Scalar<double>(x)).raw; }
};

/// Agents in the order of their labels, if they have any, then of their costs, and then of their numbers.
static BLASTOPT_CALLED void rank_agents(const double* costs, const std::uint32_t* labels, std::uint32_t count,
                                        std::uint32_t* ranking, double* ranked_costs) {
  Crew::each(count, [&](std::uint32_t agent) {
    const double cost = costs[agent];
    std::uint32_t place = 0;
#pragma unroll 1
    for (std::uint32_t other = 0; other < count; ++other) {
      const bool apart = labels != nullptr && labels[other] != labels[agent];
      place += apart ? labels[other] < labels[agent] : costs[other] < cost || (costs[other] == cost && other < agent);
    }
    ranking[place] = agent;
    ranked_costs[place] = cost;
  });
}

template <class T>
BLASTOPT_DEVICE void prepare_gsa_move(RunDesk<T>& run) {
  const GsaUpdate& update = run.header.template as<GsaUpdate>();
  const Niche everyone = update.everyone();
  Crew::each(everyone.size, [&](std::size_t agent) { run.arrays.niche_of[agent] = everyone; });
  if (!leads_block()) return;
  weigh_niche(everyone, run.arrays.costs, run.arrays.masses);
  run.field.ranks = everyone.attractors;
  run.field.gravity = static_cast<T>(update.gravity(Exponentiate{}));
  run.field.repair = GsaUpdate::repair;
}

/// Calls use(place among the rows, place among the lines, coordinate) for each coordinate of each agent.
template <class Use>
BLASTOPT_DEVICE void for_agents_coordinates(const Layout& layout, std::uint32_t agents, const Use& use) {
  const auto dimension = static_cast<std::uint32_t>(layout.dimension);
  Crew::each(agents * dimension, [&](std::uint32_t at) {
    use(at, layout.start_of(at / dimension) + at % dimension * layout.per_line, at % dimension);
  });
}

template <class T>
BLASTOPT_DEVICE void prepare_kgsa_move(const Layout& layout, RunDesk<T>& run) {
  const KgsaUpdate& update = run.header.template as<KgsaUpdate>();
  const RunArrays<T>& arrays = run.arrays;
  for_agents_coordinates(layout, update.agents, [&](std::size_t at, std::size_t element, std::size_t /*d*/) {
    arrays.positions[element] = static_cast<T>(arrays.points[at]);
  });
  rank_agents(arrays.costs, arrays.numbers, update.agents, arrays.ranking, arrays.fresh_costs);
  Crew::once([&] {
    run.niche_count = update.find_niches(arrays.ranking, arrays.numbers, arrays.niches);
    run.field.ranks = most_attractors(arrays.niches, run.niche_count);
    run.field.gravity = static_cast<T>(update.gravity(Exponentiate{}));
    run.field.repair = KgsaUpdate::repair;
  });
  Crew::each(run.niche_count, [&](std::size_t k) {
    weigh_niche(arrays.niches[k], arrays.fresh_costs, arrays.masses);
    assign_niche(arrays.niches[k], arrays.ranking, arrays.niche_of);
  });
}

template <class T>
BLASTOPT_CALLED void move_swarm(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  if (run.header.method == Method::gsa) {
    prepare_gsa_move(run);
  } else {
    prepare_kgsa_move(terrain.layout, run);
  }
  if (leads_block()) run.field.key = run.recipe.noise.key;
  const std::uint32_t* ranking = run.header.method == Method::gsa ? run.arrays.numbers : run.arrays.ranking;
  Crew::each(run.header.batch,
             [&](std::size_t place) { run.arrays.ranked[place] = terrain.layout.start_of(ranking[place]); });
  find_strengths(terrain.layout, run.field, Teams::of_block());
  __syncthreads();
  attract(terrain.layout, run.field, Teams::of_block());
  __syncthreads();
  advance(terrain.layout, terrain.box, run.field, Teams::of_block());
  __syncthreads();
}

template <class T>
BLASTOPT_DEVICE void tell_gsa(RunDesk<T>& run) {
  rank_agents(run.arrays.fresh_costs, nullptr, run.header.batch, run.arrays.numbers, run.arrays.costs);
  if (leads_block()) ++run.header.template as<GsaUpdate>().generation;
}

template <class T>
BLASTOPT_CALLED void tell_kgsa(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  KgsaUpdate& update = run.header.template as<KgsaUpdate>();
  const RunArrays<T>& arrays = run.arrays;
  const Layout& layout = terrain.layout;
  for_agents_coordinates(layout, update.agents, [&](std::size_t at, std::size_t element, std::size_t d) {
    arrays.next_points[at] = as_written(terrain, d, arrays.positions[element]);
  });
  Crew crew(run.bests, arrays.hidden);
  const Agents<const double> last{arrays.points, arrays.costs, update.agents, layout.dimension};
  choose_elites(crew, last, update.clusters, update.elite_share, arrays.elitism);
  inject_elites(crew, last, {arrays.next_points, arrays.fresh_costs, last.count, last.dimension}, update.injects_once,
                arrays.elitism);
  Crew::each(last.count * last.dimension, [&](std::size_t at) { arrays.points[at] = arrays.next_points[at]; });
  Crew::each(last.count, [&](std::size_t k) { arrays.costs[k] = arrays.fresh_costs[k]; });
  Crew::once([&] {
    update.end_generation();
    if (!update.clustering_due || update.clusters > 1) return;
    // One cluster needs no K-means. Only its key is spent.
    update.clustering_due = false;
    ++run.header.account.next_key.draw;
  });
}

}  // namespace blastopt::detail::cuda
