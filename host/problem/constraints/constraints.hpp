// A problem's constraints, as rows: lower <= value <= upper. Points and slopes are in the user's units.
#pragma once

#include <deque>

#include "host/formula/tape.hpp"
#include "host/problem/constraints/memo.hpp"
#include "host/problem/hardware.hpp"

namespace blastopt::detail {

/// The rows that can be evaluated by themselves come first, and then those that the objective returns. A list of values
/// may end after the first kind.
class Constraints {
 public:
  /// Formulas run on the CPU, always in f64. The problem must outlive this.
  Constraints(const Problem& problem, Hardware hardware);

  /// Of the rows that can be evaluated by themselves.
  [[nodiscard]] std::size_t size() const { return called_.size(); }
  /// Of all rows.
  [[nodiscard]] const std::vector<Interval>& bounds() const { return bounds_; }
  [[nodiscard]] bool is_equality(std::size_t row) const { return bounds_[row].lower == bounds_[row].upper; }
  /// An equality holds within this.
  [[nodiscard]] double tolerance_of(std::size_t row) const {
    return 1e-9 * std::max(1.0, std::abs(bounds_[row].lower));
  }
  /// Whether its values come from a callback, so that only differences give its slopes.
  [[nodiscard]] bool is_called(std::size_t row) const { return row >= size() || called_[row]; }
  [[nodiscard]] bool are_linear() const { return linear_rows_ == size(); }
  /// Whether a row of slopes for each would take a modest amount of memory.
  [[nodiscard]] bool can_be_differentiated() const { return differentiable_; }

  /// A row of size() values for each point. With integer variables, a callback is not asked twice for one point.
  std::vector<double> values_at(std::span<const double> rows);
  /// The points that that has evaluated.
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  /// Writes the slopes of each row that is not called. `slopes` has a number for each row and variable.
  void differentiate(std::span<const double> x, std::span<double> slopes);

  /// By how much a value breaks its row's bounds.
  [[nodiscard]] double excess(std::size_t row, double value) const;
  /// The sum of those.
  [[nodiscard]] double violation_of(std::span<const double> values) const;
  /// Of the rows that can be evaluated by themselves.
  [[nodiscard]] bool meet_inequalities(std::span<const double> values) const;
  /// How far inside its bounds to aim a row with these slopes, so that rounding cannot take it out again.
  [[nodiscard]] double hair(std::size_t row, std::span<const double> x, std::span<const double> slopes) const;

  void serialize(Serializer& state);

 private:
  /// A sum of variables, each times a coefficient, and a constant.
  struct LinearRow {
    std::vector<std::pair<std::size_t, double>> terms{};
    double constant = 0;
  };

  /// One of the problem's constraints. It has a callback, linear rows, or else an engine.
  struct Part {
    std::size_t size;
    BatchFunction callback{};
    std::vector<LinearRow> linear{};
    std::unique_ptr<Engine> engine{};
    std::optional<Tape> tape{};
  };

  void add(const Constraint& constraint, const Hardware& hardware);
  static LinearRow linear_row(std::span<const double> coefficients, double constant);
  void evaluate(std::span<const double> rows, std::span<double> values);

  const Landscape& box_;
  std::deque<Landscape> formulas_;
  std::vector<Part> parts_;
  std::vector<Interval> bounds_;
  std::vector<bool> called_;
  std::size_t linear_rows_ = 0;
  bool differentiable_ = true;

  std::uint64_t evaluations_ = 0;
  std::optional<Memo> memo_;
  std::vector<double> own_;  ///< Room for one part's values.
};

}  // namespace blastopt::detail
