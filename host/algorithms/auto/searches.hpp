// The searches that `auto` runs beside CMA-ES. None ever ends: each starts again when it has converged.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// What they are all told.
struct Brief {
  Start start;
  std::size_t batch;     ///< The points that can be evaluated at once.
  std::uint64_t budget;  ///< Of all the searches together.
  std::uint64_t end;     ///< The run's evaluations left when that is spent.

  [[nodiscard]] std::uint64_t left(const Context& context) const {
    return context.standing.evaluations_left() - std::min(end, context.standing.evaluations_left());
  }
};

/// Quasi-Newton descents: the first from the start, and later ones from anywhere or from near the best of them.
std::unique_ptr<Optimizer> make_basin_hopping(Context& context, const Brief& brief);
/// Runs of GEM, which are polished if they end with the best point.
std::unique_ptr<Optimizer> make_gem_restarts(Context& context, const Brief& brief);
/// Differential evolution, whose population is planned for the budget left.
std::unique_ptr<Optimizer> make_recombination(Context& context, const Brief& brief);
/// Simulated annealing, which moves only integer variables. There must be one that is free.
std::unique_ptr<Optimizer> make_annealing(Context& context, const Brief& brief);

/// An algorithm's defaults for a budget, apart from those `given`, with batches that are a multiple of `batch`.
Settings defaults_of(std::string_view name, const Context& context, std::uint64_t budget, std::size_t batch,
                     Assignments given = {});

}  // namespace blastopt::detail
