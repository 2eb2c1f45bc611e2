// Minima often repeat at even steps, in whatever directions. The step between two of them, taken from a third, then
// lands on a fourth, for the price of one evaluation.
#pragma once

#include "host/algorithms/optimizer.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {

/// `from`, moved by the step between two random `others`; nothing if that is no move, or leaves the box.
inline std::optional<std::vector<double>> echo(const Context& context, const Candidate& from,
                                               const std::vector<Candidate>& others, RandomGenerator& random) {
  const std::vector<double>& head = others[random.below(others.size())].x;
  const std::vector<double>& tail = others[random.below(others.size())].x;
  if (tail == head || tail == from.x) return std::nullopt;
  std::vector<double> x = from.x;
  for (const std::size_t d : context.free) {
    const double moved = x[d] + (head[d] - tail[d]);
    x[d] = context.clamped(d, moved);
    // Minima on a bound are seldom located exactly.
    if (std::abs(moved - x[d]) > 0.05 * context.width(d)) return std::nullopt;
  }
  return x;
}

}  // namespace blastopt::detail
