// A problem as optimisers meet it, with constraints and integers handled for all of them and no penalty weight.
//
// Each point is repaired before anybody sees it. If it is still infeasible, it ranks below every feasible point, and
// among the infeasible by its violation (Deb's rules). That order is folded into the one cost that optimisers see.
#pragma once

#include "host/problem/feasibility.hpp"
#include "host/problem/objective_evaluator.hpp"

namespace blastopt::detail {

/// What some groups came to.
struct Evaluation {
  /// Holds the numbers that the spans show. It can be used again and again.
  struct Room {
    std::vector<Best> best;
    std::vector<double> values;
    std::vector<double> objective_at_best;
  };

  std::span<const Best> best;      ///< Of each group.
  std::span<const double> values;  ///< Of every point, if wanted. That of an infeasible point only gives its rank.
  /// The objective's own value at each group's best point; empty unless the problem is constrained.
  std::span<const double> objective_at_best;
  Shortfall shortfall{};

  /// Removes the part for the first groups, and returns it.
  Evaluation take(std::span<const Group> groups);
};

/// Not for several threads at once.
class Evaluator {
 public:
  /// Takes resolved hardware. The problem must outlive it.
  Evaluator(
      const Problem& problem, const Hardware& hardware, Abandon abandon = [] { return false; });

  Evaluation evaluate(std::span<const Group> groups, bool wants_values, Evaluation::Room& room);
  /// The points that `evaluate` would give the objective, a row each.
  void write(const Group& group, std::span<double> rows);
  [[nodiscard]] std::vector<double> as_evaluated(std::span<const double> x);

  /// Whether it may move a point before evaluating it, to meet constraints or to round integers.
  [[nodiscard]] bool repairs() const { return feasibility_.has_value(); }
  /// Repairs a point, and says whether it is then feasible.
  bool admit(std::span<double> point);
  /// By how much a point breaks the constraints, in all.
  double violation(std::span<const double> point) { return feasibility_ ? feasibility_->violations(point)[0] : 0; }
  /// Equalities hold only within a tolerance, which blurs the values.
  [[nodiscard]] bool has_equalities() const { return feasibility_ && feasibility_->has_equalities(); }

  [[nodiscard]] const Landscape& landscape() const { return problem_.landscape; }
  /// For work on recipes that evaluates nothing.
  [[nodiscard]] Engine& engine() const { return objective_.engine(); }
  /// Whether the engine alone makes and evaluates points, so that a device can do without the host.
  [[nodiscard]] bool is_all_engine() const { return !repairs() && !problem_.callback; }
  /// Whether one point may get different values. Built-ins and formulas differ by rounding at most.
  [[nodiscard]] bool may_be_noisy() const { return static_cast<bool>(problem_.callback); }
  /// Null unless sparse points can be evaluated by their changed terms.
  [[nodiscard]] Increments* increments() const { return repairs() ? nullptr : objective_.increments(); }
  /// Refuses an objective that is no sum over independent groups.
  SplitEngine& split_engine() { return objective_.split_engine(); }
  /// How many points it evaluates in a fraction of a second.
  [[nodiscard]] std::size_t points_per_slice() const;

 private:
  Evaluation evaluate_constrained(std::span<const Group> groups, Feasibility& feasibility, Evaluation::Room& room);

  const Problem& problem_;
  ObjectiveEvaluator objective_;
  std::optional<Feasibility> feasibility_;
  std::vector<double> rows_;
  std::vector<double> objective_values_;
};

}  // namespace blastopt::detail
