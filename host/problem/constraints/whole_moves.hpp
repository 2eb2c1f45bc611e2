// Moves of integer variables, steered by a linear model of the constraints. After one variable has moved, others follow
// until the model is met again, as in an ejection chain (Glover, 1996). That finds the swaps of a knapsack and the
// cycles of an assignment without knowing of either.
#pragma once

#include "host/problem/constraints/constraints.hpp"

namespace blastopt::detail {

class WholeMoves {
 public:
  /// `slopes` has a number for each variable in each of the constraints' first rows. The problem and the
  /// constraints must outlive this.
  WholeMoves(const Problem& problem, const Constraints& constraints, std::span<const double> slopes);

  /// A point on its way. Lists run over the integer variables.
  struct Chain {
    std::vector<double> x;
    std::vector<double> values;  ///< Of the constraints, as the model has them.
    /// From -1/2 to 1/2: how much each variable would rather go up than down. It is NaN for one that has moved, which
    /// then stays.
    std::vector<double> leanings;
  };

  /// By so much, or as far as its range allows.
  void move(Chain& chain, std::size_t integer, double amount) const;
  /// Returns whether the model is met.
  bool complete(Chain& chain) const;

 private:
  struct Slope {
    std::size_t row;
    double slope;
  };

  struct Move {
    std::size_t integer = 0;
    double amount = 0;
    double gain = -infinity;  ///< The fall of the violation.
    double reluctance = 0;

    [[nodiscard]] bool beats(const Move& other) const;
  };

  [[nodiscard]] double within_range(const Chain& chain, std::size_t integer, double amount) const;
  [[nodiscard]] Move best_move(const Chain& chain) const;

  const std::vector<IntegerVariable>& integers_;
  const Constraints& constraints_;
  std::vector<std::vector<Slope>> columns_;  ///< Those that are not 0, for each integer variable.
  std::vector<double> steepest_;             ///< Of each row. It is the unit in which rows are compared.
};

}  // namespace blastopt::detail
