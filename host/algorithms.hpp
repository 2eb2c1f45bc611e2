// The optimisers, by name. A new one is a file in algorithms/ and an entry in algorithms.cpp.
#pragma once

#include "host/optimizer.hpp"

namespace blastopt::detail {

const std::vector<Algorithm>& algorithms();

const Algorithm& algorithm_named(std::string_view name);

/// The algorithm's optimiser, behind a coordinate scan if the settings ask for one.
std::unique_ptr<Optimizer> start_optimizer(const Algorithm& algorithm, Context& context, const Settings& settings);

Algorithm gem_algorithm();
Algorithm bbbc_algorithm();
Algorithm gsa_algorithm();
Algorithm kgsa_algorithm();

}  // namespace blastopt::detail
