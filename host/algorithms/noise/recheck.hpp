// Notices noise by evaluating the best point again: after the first batch, and shortly before the end. If there is any,
// the run ends by replacing its best cost, which is the luckiest of many draws, with the mean of fresh ones.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// A search that `expects_noise` says itself when it is over. Any other ends when a lucky draw reaches the target.
/// Peaks keep their costs, as a mean could not be compared with the draws of the others.
std::unique_ptr<Optimizer> recheck(std::unique_ptr<Optimizer> search, Context& context, Goal goal, bool expects_noise);

}  // namespace blastopt::detail
