// A finish for any algorithm: a short descent from each minimum that it has found.
#pragma once

#include "host/algorithms/local/local_descent.hpp"

namespace blastopt::detail {

/// What to set aside from a budget.
std::uint64_t polishing_budget(std::uint64_t budget, Goal goal, std::size_t dimension);

/// A descent from a point.
Launch polishing(Candidate point, Goal goal);

/// `reserve` is the evaluations that are set aside.
std::unique_ptr<Optimizer> polish_after(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve,
                                        Goal goal);

}  // namespace blastopt::detail
