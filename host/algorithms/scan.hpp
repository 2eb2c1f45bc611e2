// Coordinate exhaustive search: try a grid of values for each variable alone, and start from the best of each.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// The options that every algorithm has for it.
std::vector<Option> scan_options(std::string_view default_scan);

std::unique_ptr<Optimizer> scan_before(MakeOptimizer make_next, Context& context, const Settings& settings,
                                       Start start);

}  // namespace blastopt::detail
