// An optimiser that works in other coordinates than the user's, as host/problem/scales.hpp describes them. It is an
// ordinary optimiser in an ordinary box, and this translates its batches. So the driver, the constraints and the
// results know only the user's variables.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

using BuildOptimizer = std::function<std::unique_ptr<Optimizer>(Context&, Start)>;

/// With scales that change nothing, it is just what `build` returns.
std::unique_ptr<Optimizer> on_scales(const Scales& scales, Context& context, Start start, const BuildOptimizer& build);

}  // namespace blastopt::detail
