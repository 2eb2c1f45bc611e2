// A finish for a noisy objective. Any search stalls where its points differ by less than the noise, and its best point
// is then only the luckiest. From there, CMA-ES goes on with a large population and with steps that are kept long
// enough to feel the slope. The answer is the average of its centres (Polyak and Juditsky, 1992).
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// What to set aside from a budget.
std::uint64_t averaging_budget(std::uint64_t budget);

/// `reserve` is the evaluations that are set aside. It leaves enough of them for an estimate of its answer's cost.
std::unique_ptr<Optimizer> average_after(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve);

}  // namespace blastopt::detail
