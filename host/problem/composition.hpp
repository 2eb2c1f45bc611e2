// Problems 11 to 20 of the CEC 2013 niching suite (Li, Engelbrecht and Epitropakis).
#pragma once

#include <memory>
#include <string>

#include "functions/catalogue.hpp"
#include "functions/program.hpp"

namespace blastopt::detail {

/// Reads the centres and rotations from `folder`, and builds them into a program, which every back end can run.
std::shared_ptr<const Program> compile_composition(const Function& function, const std::string& folder);

}  // namespace blastopt::detail
