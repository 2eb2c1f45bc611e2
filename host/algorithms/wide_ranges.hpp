// A range of many decades may be meant as it stands, with detail at the scale of its width. Or it may only say that a
// rate is somewhere from 1e-6 to 1e6, or stand in for no bound at all. Only the objective can tell which.
#pragma once

#include "host/algorithms/rescaled.hpp"

namespace blastopt::detail {

struct WideRanges {
  double factor;  ///< That a range must span to be in doubt.
  /// If it is not 0, a search runs on each scale, with batches of this many points, and they share the budget. Each
  /// must never end. Otherwise a few points at every size of number settle the doubt.
  std::size_t batch_of_both = 0;
};

/// The optimiser that `build` makes, on the problem's scales and on any that its wide ranges turn out to want.
std::unique_ptr<Optimizer> on_the_right_scales(WideRanges wide, Context& context, Start start,
                                               const BuildOptimizer& build);

}  // namespace blastopt::detail
