// Problems 11 to 20 of the CEC 2013 niching suite (Li, Engelbrecht and Epitropakis).
#pragma once

#include <memory>
#include <string>

#include "functions/bytecode.hpp"
#include "functions/catalogue.hpp"

namespace blastopt::detail {

/// Reads the centres and rotations from `folder`, and builds them into bytecode, which every back end can run.
std::shared_ptr<const Bytecode> compile_composition(const Function& function, const std::string& folder);

}  // namespace blastopt::detail
