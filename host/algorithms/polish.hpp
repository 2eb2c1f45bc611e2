// A finish for any algorithm: a short descent from each minimum that it has found.
#pragma once

#include "host/algorithms/cmaes/strategy.hpp"

namespace blastopt::detail {

/// What to set aside from a budget.
std::uint64_t polishing_budget(std::uint64_t budget, Goal goal, std::size_t dimension);

/// A descent from a point. The best point may as well move to a better basin; a peak must keep to its own.
inline Launch polishing(Candidate point, Goal goal) { return {std::move(point), goal == Goal::best ? 0.03 : 1e-3}; }

std::unique_ptr<Optimizer> polish_after(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve,
                                        Goal goal);

}  // namespace blastopt::detail
