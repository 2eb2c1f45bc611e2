// What a block does between the evaluations of a run that stays on the device. The rules are those of kernels/updates/,
// and this only divides their work: the first thread takes the decisions, and all take the arrays.
#pragma once

#include "kernels/cuda/device/crew.cuh"
#include "kernels/cuda/device/gravity.cuh"
#include "kernels/cuda/device/line.cuh"
#include "kernels/cuda/resident_run.hpp"

namespace blastopt::detail::cuda {

struct Exponentiate {
  BLASTOPT_INLINE double operator()(double x) const { return exp(Scalar<double>(x)).raw; }
};

template <class T>
BLASTOPT_DEVICE bool optimiser_goes_on(RunDesk<T>& run) {
  RunHeader& header = run.header;
  if (header.method == Method::grenade) return !header.as<GrenadeUpdate>().finished();
  if (header.method == Method::gsa) return header.as<GsaUpdate>().moves(run.arrays.costs[0]);
  return header.method != Method::kgsa || (header.as<KgsaUpdate>().moves() && !header.as<KgsaUpdate>().clustering_due);
}

/// By the first thread: decides whether there is another generation, and writes its recipe.
template <class T>
BLASTOPT_CALLED void ask(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  RunHeader& header = run.header;
  Account& account = header.account;
  run.goes_on = !run.on_target && header.generations < header.most_generations && account.evaluations_left > 0 &&
                optimiser_goes_on(run);
  if (!run.goes_on) return;
  const Key key = account.next_key;
  ++account.next_key.draw;
  Group group{.source = Source::agents, .key = key};
  if (header.method == Method::big_bang) group = header.as<BigBangUpdate>().bang(header.batch, key, nullptr);
  if (header.method == Method::grenade) group = header.as<GrenadeUpdate>().explosion(key, nullptr);
  group.count = account.affordable(header.batch);
  run.recipe = Recipe<T>(terrain.layout, group, header.has_swarm() ? run.arrays.positions : run.arrays.centre);
  run.recipe.values = run.arrays.values;
}

/// By the first thread, after an evaluation: the driver's work, and the decisions of the optimiser's `tell`.
template <class T>
BLASTOPT_CALLED void judge(RunDesk<T>& run) {
  RunHeader& header = run.header;
  Account& account = header.account;
  const Best best = best_of_teams(run.bests);
  header.best_costs[header.generations++] = best.cost;
  account.evaluations_left -= run.recipe.count;
  run.winner = best.index;
  run.improved = best.cost < account.best_cost;
  if (run.improved) account.best_cost = best.cost;
  run.on_target = best.cost <= account.target_cost;
  run.told = run.recipe.count == header.batch && best.cost > -infinity;
  run.adopted = false;
  if (run.told && header.method == Method::big_bang) run.adopted = header.as<BigBangUpdate>().end_generation(best.cost);
  if (run.told && header.method == Method::grenade) {
    run.adopted = GrenadeUpdate::moves(run.arrays.costs[0], best.cost);
    header.as<GrenadeUpdate>().end_iteration(Exponentiate{});
  }
  run.needs_everyone = run.improved || run.adopted || run.recipe.values != nullptr;
  if (!run.needs_everyone) ask(run);
}

template <class T>
BLASTOPT_DEVICE Range<Scalar<double>> stated_range(const Terrain<T>& terrain, std::size_t d) {
  if constexpr (std::is_same_v<T, float>) {
    return terrain.stated_box.template range<Scalar<double>>(d);
  } else {
    return terrain.box.template range<Scalar<double>>(d * terrain.layout.per_line);
  }
}

/// A coordinate as Engine::write gives it.
template <class T>
BLASTOPT_DEVICE double as_written(const Terrain<T>& terrain, std::size_t d, T x) {
  if constexpr (std::is_same_v<T, float>) {
    const Range<Scalar<double>> range = stated_range(terrain, d);
    return undo_rounding_out(x, range.lower.raw, range.upper.raw);
  } else {
    return x;
  }
}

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
BLASTOPT_DEVICE void set_centre(const RunArrays<T>& arrays, std::size_t d, double x) {
  arrays.points[d] = x;
  arrays.centre[d] = static_cast<T>(x);
}

/// Makes the generation's best point again, and gives it to those who want it.
template <class T>
BLASTOPT_DEVICE void take_winner(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  const RunArrays<T>& arrays = run.arrays;
  if (team() == 0) {
    for_coordinates(terrain, run.recipe, run.winner, run.winner + 1, 0, divide_up(terrain.layout.length, window_size),
                    room_of(run),
                    [&](std::uint32_t d, std::uint32_t /*k*/, T x) { arrays.winner[d] = as_written(terrain, d, x); });
  }
  Crew::each(terrain.layout.dimension, [&](std::size_t d) {
    const double x = arrays.winner[d];
    if (run.improved) arrays.best_point[d] = x;
    if (run.adopted && arrays.elite != nullptr) arrays.elite[d] = x;
    if (run.adopted && !run.header.weighs()) set_centre(arrays, d, x);
  });
}

template <class T>
BLASTOPT_DEVICE void crunch_by_mass(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  const RunArrays<T>& arrays = run.arrays;
  const std::size_t dimension = terrain.layout.dimension;
  Crew::once([&] {
    run.total_mass =
        run.header.template as<BigBangUpdate>().weigh(arrays.fresh_costs, run.header.batch, arrays.weights);
  });
  for (std::uint32_t k = 0; k * weighted_run < run.header.batch; ++k) {
    for (std::uint32_t begin = team() * window_size; begin < terrain.layout.length; begin += teams() * window_size)
      sum_run(terrain, run.recipe, arrays.weights, k, begin, room_of(run), arrays.partial_sum);
    Crew::each(dimension, [&](std::size_t d) {
      arrays.weighted_sum[d] = (k == 0 ? 0 : arrays.weighted_sum[d]) + arrays.partial_sum[d];
    });
  }
  Crew::each(dimension, [&](std::size_t d) {
    const Range<Scalar<double>> range = stated_range(terrain, d);
    set_centre(arrays, d,
               BigBangUpdate::centre_of_mass(arrays.weighted_sum[d], arrays.elite[d], run.total_mass, range.lower.raw,
                                             range.upper.raw));
  });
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

/// By all threads: the rest of `tell`, and then `ask`.
template <class T>
BLASTOPT_CALLED void learn(RunDesk<T>& run) {
  const Terrain<T>& terrain = run.terrain;
  RunHeader& header = run.header;
  const RunArrays<T>& arrays = run.arrays;
  if (run.improved || run.adopted) take_winner(run);
  if (run.told && arrays.values != nullptr) {
    Crew::each(header.batch,
               [&](std::size_t k) { arrays.fresh_costs[k] = cost_of(arrays.values[k], terrain.maximize); });
    if (header.method == Method::big_bang) {
      crunch_by_mass(run);
    } else if (header.method == Method::kgsa) {
      tell_kgsa(run);
    } else {
      rank_agents(arrays.fresh_costs, nullptr, header.batch, arrays.numbers, arrays.costs);
      if (leads_block()) ++header.as<GsaUpdate>().generation;
    }
  }
  Crew::once([&] { ask(run); });
}

}  // namespace blastopt::detail::cuda
