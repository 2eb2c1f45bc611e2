// Ends a search whose variables are all integers, and have no more points than the budget, when none is left to try.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// With `goes_through_it`, the points that the search has missed after asking for as many are evaluated in order.
std::unique_ptr<Optimizer> until_grid_is_exhausted(std::unique_ptr<Optimizer> search, Context& context, Goal goal,
                                                   bool goes_through_it);

}  // namespace blastopt::detail
