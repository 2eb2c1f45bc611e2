// How a run stands between batches: its best point, what is left to spend, and which costs count as equal.
#pragma once

#include "host/algorithms/incumbent.hpp"
#include "host/problem/evaluator.hpp"

namespace blastopt::detail {

/// How far apart an algorithm may leave two minima of equal depth.
struct TieRule {
  double share;  ///< Of the way from the best cost to a typical one.
  /// In a wide box that way is vast, so the result may be limited to this, times the size of the best cost if that is
  /// above 1.
  double ceiling = infinity;
};

/// The driver keeps it up to date, and optimisers read it.
class Standing {
 public:
  /// `tolerance` is how much worse than the best an optimum may be. By default it must tie.
  Standing(const Evaluator& evaluator, std::optional<TieRule> rule, std::optional<double> tolerance,
           std::uint64_t budget);

  Incumbent best;

  [[nodiscard]] std::uint64_t evaluations_left() const { return evaluations_left_; }
  /// Optima that differ by less cannot be told apart.
  [[nodiscard]] double tie() const { return tie_; }
  [[nodiscard]] double tolerance() const { return tolerance_.value_or(tie_); }
  [[nodiscard]] double worst_wanted() const { return best.cost() + tolerance(); }
  /// Costs near this one may differ by so much through rounding alone, or through the slack in an equality.
  [[nodiscard]] double noise_at(double cost) const { return rounding_ * std::abs(cost) + blur_ * cost_range_; }

  /// A typical cost is the median of the first batch that has a feasible one.
  void note_typical(std::span<const double> costs);
  void update(std::uint64_t evaluations_left);
  void serialize(Serializer& state, const SearchBox& box);

 private:
  std::optional<TieRule> rule_;
  std::optional<double> tolerance_;
  double rounding_;  ///< As a share of a cost.
  double blur_;      ///< As a share of the range.

  std::uint64_t evaluations_left_;
  std::optional<double> typical_cost_;
  double cost_range_ = 0;  ///< From the best cost to a typical one; 0 until there are both.
  double tie_ = 0;
};

}  // namespace blastopt::detail
