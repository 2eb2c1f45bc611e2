// The papers' test problems and those of CEC 2013, each with the dimension, box and sense that its source gives it.
#pragma once

#include "functions/catalogue.hpp"

namespace blastopt::detail {

std::vector<Function> suite_entries(const std::vector<Function>& base_functions);

}  // namespace blastopt::detail
