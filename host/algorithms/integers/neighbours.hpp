// Points that differ from another in a few whole values.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// Whether any integer variable has more than one value.
bool has_free_integers(const Context& context);

/// So many random ones, a row each. Most meet the constraints, as far as their slopes tell.
std::vector<double> whole_neighbours(Context& context, std::span<const double> centre, std::size_t count);

}  // namespace blastopt::detail
