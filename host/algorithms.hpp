// The optimisers, by name. A new one is a file in algorithms/ and an entry in algorithms.cpp.
#pragma once

#include "host/search.hpp"

namespace blastopt::detail {

const std::vector<Algorithm>& algorithms();

/// `auto` has no options. Programs written when it was another name for GEM may set GEM's, and then get GEM.
const Algorithm& algorithm_for(std::string_view name, const Assignments& settings = {});

/// The algorithm's optimiser, after a coordinate scan and before a polish if the search asks for them.
std::unique_ptr<Optimizer> start_optimizer(const Search& search, Context& context);

Algorithm auto_algorithm();
Algorithm cmaes_algorithm();

Algorithm gem_algorithm();
Algorithm bbbc_algorithm();
Algorithm gsa_algorithm();
Algorithm kgsa_algorithm();

}  // namespace blastopt::detail
