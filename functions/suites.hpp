// The papers' test problems: each is a built-in formula with the dimension, box and sense that its paper gives it.
#pragma once

#include "functions/catalogue.hpp"

namespace blastopt::detail {

std::vector<Function> suite_entries(const std::vector<Function>& formulas);

}  // namespace blastopt::detail
