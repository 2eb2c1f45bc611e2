// L-BFGS's picture of the curvature (Nocedal, 1980): the last few steps, and how each changed the slopes.
#pragma once

#include <deque>

#include "host/algorithms/candidate.hpp"

namespace blastopt::detail {

class InverseHessian {
 public:
  /// It remembers fewer steps of more variables.
  static std::size_t steps_remembered(std::size_t variables);

  /// Ignores a step along which the cost was not convex.
  void learn(std::vector<double> step, std::vector<double> slope_change);
  void forget() { pairs_.clear(); }
  [[nodiscard]] bool empty() const { return pairs_.empty(); }

  /// The step to the minimum of its quadratic model. `scales` is a guess at the diagonal of the inverse Hessian, and is
  /// 0 for a variable that must not move.
  [[nodiscard]] std::vector<double> newton_step(std::span<const double> slopes, std::span<const double> scales) const;

  void serialize(Serializer& state, std::size_t variables);

 private:
  struct Pair {
    std::vector<double> s;  ///< The step.
    std::vector<double> y;  ///< The change of the slopes.
  };

  std::deque<Pair> pairs_;  ///< The latest is first.
};

}  // namespace blastopt::detail
