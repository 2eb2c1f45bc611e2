// Takes a problem's objective apart into independent groups of variables, for an algorithm that looks inside it.
#pragma once

#include "host/problem/problem.hpp"
#include "kernels/split.hpp"

namespace blastopt::detail {

/// Refuses a problem that cannot be taken apart, with the reason.
Split split_of(const Problem& problem);

}  // namespace blastopt::detail
