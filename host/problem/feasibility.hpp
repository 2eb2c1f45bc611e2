// Measures how far points are from feasible, and moves them there where it can.
#pragma once

#include <deque>

#include "host/problem/hardware.hpp"

namespace blastopt::detail {

/// An equality holds within this, times the size of its bound if that is above 1.
inline constexpr double equality_tolerance = 1e-9;

class Feasibility {
 public:
  /// Formulas run on the back end given, always in f64. The problem must outlive this.
  Feasibility(const Problem& problem, Hardware hardware);

  /// Rounds integer variables, and projects points that break a constraint onto it. The result depends on the point
  /// alone, and a feasible point stays as it is.
  void repair(std::span<double> rows);

  /// For each row, the sum of the amounts by which it breaks the constraints.
  std::vector<double> violations(std::span<const double> rows);

  [[nodiscard]] bool has_equalities() const;

 private:
  using Numbers = std::vector<double>;

  /// A row of constraint values for each point.
  Numbers values_at(std::span<const double> rows);
  /// By forward differences inside the box: a row for each constraint, in units of each free variable's width.
  Numbers slopes_at(std::span<const double> x, std::span<const double> values);
  [[nodiscard]] double excess(std::size_t constraint, double value) const;
  [[nodiscard]] double violation_of(std::span<const double> values) const;
  void look_for_linearity();
  void project(std::span<double> x, Numbers values);
  void step(std::span<double> x, const Numbers& values, const Numbers& slopes,
            const std::vector<std::size_t>& active) const;

  const Problem& problem_;
  const Landscape& box_;
  std::vector<Interval> bounds_;
  std::vector<std::size_t> free_;  ///< The variables that a projection may move.
  std::deque<Landscape> formulas_;
  std::vector<std::unique_ptr<Engine>> engines_;
  bool projects_ = false;
  bool probed_ = false;
  Numbers linear_slopes_;  ///< Empty unless every constraint is linear.
};

}  // namespace blastopt::detail
