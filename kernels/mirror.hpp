// Folds the line into a variable's bounds, so that a search need not know of them. Beyond a bound the landscape is
// mirrored, and the crease is rounded off: a minimum on the bound becomes an ordinary smooth one.
#pragma once

#include "functions/maths.hpp"

namespace blastopt::detail {

template <class V = Scalar<double>>
struct Mirrors {
  V lower;
  V upper;
  /// Points further than this from the bounds stay as they are. The mirrors stand as far outside them.
  V margin;

  BLASTOPT_INLINE Mirrors(V low, V high) : lower(low), upper(high), margin(0.05 * (high - low)) {}

  [[nodiscard]] BLASTOPT_INLINE V mirrored(V x) const {
    x = max(x, 2 * (lower - margin) - x);
    return min(x, 2 * (upper + margin) - x);
  }

  /// In the box, even for NaN.
  [[nodiscard]] BLASTOPT_INLINE V folded(V x) const {
    if (all(x >= lower + margin && x <= upper - margin)) return x;
    x = mirrored(x);
    const auto low = x < lower + margin;
    const V from_mirror = select(low, x - (lower - margin), (upper + margin) - x);
    const V inside = select(from_mirror > 0, min(margin, from_mirror * (from_mirror / (4 * margin))), V(0));
    return select(low, lower + inside, select(x <= upper - margin, x, upper - inside));
  }

  /// The nearest place that folds to `x`.
  [[nodiscard]] V unfolded(V x) const {
    const auto inwards = [&](V gap) { return 2 * sqrt(margin) * sqrt(gap) - margin; };
    return select(x < lower + margin, lower + inwards(x - lower),
                  select(x > upper - margin, upper - inwards(upper - x), x));
  }
};

}  // namespace blastopt::detail
