// Folds the line into a variable's bounds, so that a search need not know of them. Beyond a bound the landscape is
// mirrored, and the crease is rounded off: a minimum on the bound becomes an ordinary smooth one.
#pragma once

#include <algorithm>
#include <cmath>

namespace blastopt::detail {

struct Mirrors {
  double lower;
  double upper;
  /// Points further than this from the bounds stay as they are. The mirrors stand as far outside them.
  double margin = 0.05 * (upper - lower);

  [[nodiscard]] double mirrored(double x) const {
    x = std::max(x, 2 * (lower - margin) - x);
    return std::min(x, 2 * (upper + margin) - x);
  }

  /// In the box, even for NaN.
  [[nodiscard]] double folded(double x) const {
    x = mirrored(x);
    if (x >= lower + margin && x <= upper - margin) [[likely]]
      return x;
    const auto rounded = [&](double from_mirror) {
      return from_mirror > 0 ? std::min(margin, from_mirror * (from_mirror / (4 * margin))) : 0;
    };
    return x < lower + margin ? lower + rounded(x - (lower - margin)) : upper - rounded((upper + margin) - x);
  }

  /// The nearest place that folds to `x`.
  [[nodiscard]] double unfolded(double x) const {
    const auto inwards = [&](double gap) { return 2 * std::sqrt(margin) * std::sqrt(gap) - margin; };
    if (x < lower + margin) return lower + inwards(x - lower);
    return x > upper - margin ? upper - inwards(upper - x) : x;
  }
};

}  // namespace blastopt::detail
