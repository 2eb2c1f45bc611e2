// Sorts the groups of a separated formula into families whose terms have one shape, and compiles each shape once.
#pragma once

#include "host/formula/separation.hpp"
#include "kernels/split.hpp"

namespace blastopt::detail {

Split split_formula(const std::vector<FormulaStep>& steps, const Separation& separation, std::size_t dimension);

}  // namespace blastopt::detail
