// Points that differ from another in a few whole values.
#pragma once

#include "host/algorithms/integers/returned_model.hpp"

namespace blastopt::detail {

/// Whether any integer variable has more than one value.
bool has_free_integers(const Context& context);

/// The share of the free variables that are choices: integers with few values, or any under constraints. Other
/// integers are amounts, which the searches for continuous variables move well enough.
double share_of_choices(const Context& context);

/// So many random ones, a row each. Most meet the constraints, as far as their slopes tell.
std::vector<double> whole_neighbours(Context& context, std::span<const double> centre, std::size_t count,
                                     const ReturnedModel& returned = {});

}  // namespace blastopt::detail
