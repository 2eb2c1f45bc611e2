// Optimisers see only costs: lower is better, and NaN is the worst there is.
#pragma once

#include <cmath>
#include <span>

#include "functions/maths.hpp"

namespace blastopt::detail {

BLASTOPT_INLINE double cost_of(double value, bool maximize) {
  if (std::isnan(value)) return infinity;
  return maximize ? -value : value;
}

/// Finite costs from here up are those of infeasible points.
inline constexpr double infeasible_cost = 0x1p1020;

/// Costs from here up cannot be compared in size with the best one: they are infinite, or infeasible where it is not.
BLASTOPT_INLINE double incomparable_to(double best) { return best < infeasible_cost ? infeasible_cost : infinity; }

struct Best {
  std::size_t index = 0;  ///< Within its group.
  double cost = infinity;

  /// Offered in order of index, the earliest of equals wins.
  BLASTOPT_INLINE void offer(std::size_t candidate, double candidate_cost) {
    if (candidate_cost < cost) *this = {candidate, candidate_cost};
  }
};

template <class T>
Best best_of(std::span<const T> values, bool maximize) {
  const T sign = maximize ? -1 : 1;
  T least = infinity;
  Best best;
  for (std::size_t k = 0; k < values.size(); ++k) {
    // A branch that is seldom taken is faster than a running minimum, whose steps wait for one another.
    if (sign * values[k] < least) [[unlikely]] {
      least = sign * values[k];
      best = {k, least};
    }
  }
  return best;
}

}  // namespace blastopt::detail
