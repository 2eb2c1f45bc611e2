// The optimisers, by name. A new one is a file in algorithms/ and an entry in registry.cpp.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

const std::vector<Algorithm>& algorithms();

/// `auto` has no options. Programs written when it was another name for GEM may set GEM's, and then get GEM.
const Algorithm& algorithm_for(std::string_view name, const Assignments& settings = {});

/// The algorithm's optimiser, after a coordinate scan and before a polish if they are wanted. `polish` is the
/// evaluations set aside for that.
std::unique_ptr<Optimizer> start_optimizer(const Algorithm& algorithm, const Settings& settings,
                                           std::optional<std::uint64_t> polish, Context& context);

Algorithm auto_algorithm();
Algorithm cmaes_algorithm();

Algorithm gem_algorithm();
Algorithm bbbc_algorithm();
Algorithm gsa_algorithm();
Algorithm kgsa_algorithm();

}  // namespace blastopt::detail
