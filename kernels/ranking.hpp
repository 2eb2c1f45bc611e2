// Putting a population in order.
#pragma once

#include <span>
#include <vector>

#include "kernels/cpu/algebra.hpp"

namespace blastopt::detail {

/// Least first, and the earlier of equals.
void rank(const AlgebraKernels& kernels, std::span<const double> keys, std::vector<std::uint32_t>& order);

}  // namespace blastopt::detail
