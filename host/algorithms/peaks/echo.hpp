// Minima often repeat at even steps, in whatever directions. The step between two of them, taken from a third, then
// lands on a fourth, for the price of one evaluation. We call that point an echo; it is differential evolution's
// mutation with F = 1.
#pragma once

#include "host/algorithms/candidate.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {

/// `from`, moved by the step between two random `others`; nothing if that is no move, or leaves the box.
inline std::optional<std::vector<double>> echo(const SearchBox& box, const Candidate& from,
                                               const std::vector<Candidate>& others, RandomGenerator& random) {
  // In box widths. Minima on a bound are seldom located exactly, so a step may land a little outside.
  constexpr double overshoot_allowed = 0.05;
  const std::vector<double>& head = others[random.below(others.size())].x;
  const std::vector<double>& tail = others[random.below(others.size())].x;
  if (tail == head || tail == from.x) return std::nullopt;
  std::vector<double> x = from.x;
  for (const std::size_t d : box.free) {
    const double moved = x[d] + (head[d] - tail[d]);
    x[d] = box.clamped(d, moved);
    if (std::abs(moved - x[d]) > overshoot_allowed * box.width(d)) return std::nullopt;
  }
  return x;
}

}  // namespace blastopt::detail
