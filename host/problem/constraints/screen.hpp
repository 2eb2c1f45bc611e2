// Stands between one run and the objective of a problem that has constraints or integers.
//
// It repairs each point, and passes on only those that are worth a call: a callback gets none that is still infeasible,
// and with integer variables none that it has had before. An infeasible point ranks below every feasible one, and among
// the infeasible by its violation (Deb's rules). That order is folded into the one cost that optimisers see, so there
// is no penalty weight.
#pragma once

#include "host/problem/constraints/feasibility.hpp"
#include "host/problem/evaluator.hpp"

namespace blastopt::detail {

/// The violation for which an infeasible point has this cost, to about 12 digits.
double violation_behind(double cost);

/// What became of a point. The spans last until the next slice is taken.
struct Assessment {
  std::span<const double> point;        ///< As it was evaluated.
  std::span<const double> constraints;  ///< The value of every row.
  double value;                         ///< The objective's own; NaN if it was not called.
  double violation;
};

/// How the points of a batch are to be treated.
struct Handling {
  bool keeps_assessments = false;  ///< Otherwise they last only for their slice, unless there are vouchers.
  bool afresh = false;             ///< Whether a point that has been evaluated before is evaluated again.
  bool regardless = false;         ///< Whether the objective gets every point, just as it is.
};

class Screen {
 public:
  /// The evaluator must outlive it. A budget of 0 stands for a caller who wants every point evaluated.
  Screen(Evaluator& evaluator, std::span<const double> start, std::uint64_t budget);

  [[nodiscard]] Feasibility& feasibility() { return feasibility_; }

  /// Forgets the assessments and the vouchers.
  void begin_batch();
  /// Has `point`, whose constraints have these values, stand unrepaired for a point of the coming batch. If it is a
  /// finite difference, the objective gets it even if it breaks an equality. Vouchers must be given in the order of the
  /// batch. Returns its number.
  std::size_t vouch(std::span<const double> asked, std::span<const double> point, std::span<const double> values,
                    bool is_difference);

  /// Takes the next slice of the batch.
  void take(std::span<const Group> slice, Handling handling);
  /// Those of its points that the objective is to evaluate. There may be none.
  [[nodiscard]] const Group& wanted() const { return wanted_; }
  /// Of one of those, given the constraints that the objective returned.
  [[nodiscard]] double violation_of_wanted(std::size_t k, std::span<const double> returned) const;
  /// Takes the values of those, and returns the slice's. That of an infeasible point only gives its rank.
  Evaluation judge(std::span<const Group> slice, const Evaluation& of_wanted);

  /// By a point's place in the last slice.
  [[nodiscard]] Assessment assessment_at(std::size_t place) const { return assessment(first_ + place); }
  /// By its voucher, or as it was asked for. Both need a batch that keeps its assessments.
  [[nodiscard]] Assessment assessment_of(std::size_t voucher) const { return assessment(vouched_places_.at(voucher)); }
  [[nodiscard]] std::optional<Assessment> assessment_of(std::span<const double> asked) const;

  /// All that it has taken.
  [[nodiscard]] std::uint64_t points() const { return points_; }
  /// The different points whose values it knows.
  [[nodiscard]] std::uint64_t points_known() const { return memo_ ? memo_->size() : 0; }
  /// The number of points in the box if it will know them all within the budget, and otherwise 0.
  [[nodiscard]] std::uint64_t small_grid() const { return small_grid_; }
  /// The calls of constraints that are callbacks.
  [[nodiscard]] std::uint64_t costly_calls() const;
  [[nodiscard]] std::uint64_t constraint_evaluations() const { return feasibility_.constraints().evaluations(); }
  /// How much of the budget is gone for the points that cost no evaluation, or for those calls, whichever is more.
  [[nodiscard]] std::uint64_t budget_spent_otherwise() const;

  void serialize(Serializer& state);

 private:
  [[nodiscard]] Assessment assessment(std::size_t place) const;
  [[nodiscard]] std::size_t dimension() const { return problem_.landscape.dimension(); }
  [[nodiscard]] std::size_t rows() const { return feasibility_.constraints().bounds().size(); }
  void write(std::span<const Group> slice);
  void offer(std::size_t place, Handling handling);

  Evaluator& evaluator_;
  const Problem& problem_;
  const std::uint64_t budget_;
  std::uint64_t small_grid_;
  Feasibility feasibility_;
  std::optional<Memo> memo_;  ///< The objective's value, and the constraints that it returns.
  std::uint64_t points_ = 0;

  // For each voucher.
  std::vector<double> vouched_asked_;
  std::vector<double> vouched_points_;
  std::vector<double> vouched_values_;
  std::vector<bool> vouched_differences_;
  std::vector<std::size_t> vouched_places_;  ///< Of those that have been met.

  // For each point of the batch.
  std::vector<double> asked_;
  std::vector<double> evaluated_;
  std::vector<double> constraint_values_;
  std::vector<double> objective_values_;
  mutable std::size_t last_found_ = 0;

  // For the slice.
  std::size_t first_ = 0;
  std::vector<std::size_t> wanted_places_;
  std::vector<double> wanted_rows_;
  Group wanted_;
  std::vector<std::pair<std::size_t, Memo::Entry>> entries_;  ///< Each with its place.
  Evaluation::Room room_;
};

}  // namespace blastopt::detail
