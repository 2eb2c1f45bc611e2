// The slopes of the objective and of the constraints, from forward differences that break no inequality.
//
// In a corner, a step along a variable leaves the feasible set both ways. So the differences are taken around a point
// that lies just far enough inside. One call at each of them then gives a callback's slopes, and shows that the
// objective may be called there. Everything is in the user's units.
#pragma once

#include "host/algorithms/local/vouched_points.hpp"

namespace blastopt::detail {

class FeasibleDifferences {
 public:
  explicit FeasibleDifferences(Context& context);

  /// The sample must meet the inequalities, and stay as it is until `tell`.
  void ask(Batch& batch, const Sample& here);
  [[nodiscard]] std::size_t points_asked() const { return points_.size(); }
  void tell(const Sample& here);

  // These have a number for each variable, which is 0 unless it is continuous.
  [[nodiscard]] const std::vector<double>& gradient() const { return gradient_; }
  /// The length of each difference. It is 0 where there was no room for one, or no value.
  [[nodiscard]] const std::vector<double>& steps() const { return steps_; }
  /// A row for each constraint. Those of formulas are exact.
  [[nodiscard]] const std::vector<double>& slopes() const { return slopes_; }

  /// The relative error of a value, for which the steps are made.
  [[nodiscard]] double epsilon() const { return epsilon_; }
  /// Lengthens the steps, for values that have few digits. Returns false if they are as long as is of use.
  bool coarsen();

  void serialize(Serializer& state);

 private:
  [[nodiscard]] Constraints& constraints() const { return context_->screen->feasibility().constraints(); }
  [[nodiscard]] const std::vector<std::size_t>& variables() const {
    return context_->screen->feasibility().continuous();
  }
  [[nodiscard]] std::span<double> slopes_of(std::size_t row) {
    return std::span(slopes_).subspan(row * gradient_.size(), gradient_.size());
  }
  std::vector<double> inner_point(const Sample& here);
  std::vector<double> points_around(const std::vector<double>& base, const Sample& here);
  /// Of the constraints from `first_row` on that have no exact ones.
  void note_slopes(std::size_t d, double step, std::span<const double> from, std::span<const double> to,
                   std::size_t first_row);

  Context* context_;
  double epsilon_;
  std::vector<double> gradient_;
  std::vector<double> steps_;
  std::vector<double> slopes_;
  /// One for each variable, and then their base unless that is the sample.
  VouchedPoints points_{/*are_differences=*/true};
};

}  // namespace blastopt::detail
