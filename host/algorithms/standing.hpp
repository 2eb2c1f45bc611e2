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

/// What evaluating one point several times has shown of an objective whose values vary.
struct NoiseEstimate {
  double deviation = 0;     ///< The standard deviation of one value.
  std::uint64_t draws = 0;  ///< The values that it was measured from.
  /// The standard error of the best cost, once that is their mean. Until then the best cost is the luckiest draw.
  std::optional<double> error{};
};

/// The driver keeps it up to date, and optimisers read it.
class Standing {
 public:
  /// `tolerance` is how much worse than the best an optimum may be. By default it must tie.
  Standing(const Evaluator& evaluator, std::optional<TieRule> rule, std::optional<double> tolerance,
           std::uint64_t budget);

  Incumbent best;
  std::optional<NoiseEstimate> noise;  ///< Empty unless some has been noticed.

  [[nodiscard]] std::uint64_t evaluations_left() const { return evaluations_left_; }
  /// Optima that differ by less cannot be told apart.
  [[nodiscard]] double tie() const { return tie_; }
  [[nodiscard]] double tolerance() const { return tolerance_.value_or(tie_); }
  [[nodiscard]] double worst_wanted() const { return best.cost() + tolerance(); }
  /// Costs near this one may differ by so much through rounding alone, or through the slack in an equality.
  [[nodiscard]] double noise_at(double cost) const { return rounding_ * std::abs(cost) + blur_; }

  /// A typical cost is the median of the first batch that has a feasible one.
  void note_typical(std::span<const double> costs);
  /// Takes the curvature at an optimum, with the box scaled to a width of 1.
  void note_curvature(double curvature) { curvature_ = std::min(curvature_.value_or(infinity), curvature); }
  void update(std::uint64_t evaluations_left);
  void serialize(Serializer& state, const SearchBox& box);

 private:
  std::optional<TieRule> rule_;
  std::optional<double> tolerance_;
  double rounding_;  ///< As a share of a cost.
  double slack_;     ///< Of equalities, as a share of the range.

  std::uint64_t evaluations_left_;
  std::optional<double> typical_cost_;
  std::optional<double> curvature_;  ///< The least at any optimum.
  double blur_ = 0;                  ///< The part of the noise that does not shrink with a cost.
  double tie_ = 0;
};

}  // namespace blastopt::detail
