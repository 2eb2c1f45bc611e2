// Constraints, for every optimiser at once and with no penalty weight.
//
// Each point is repaired before anybody sees it. If it is still infeasible, it ranks below every feasible point, and
// among the infeasible by its violation (Deb's rules). That order is folded into the one cost that optimisers see.
#pragma once

#include "host/problem/feasibility.hpp"
#include "host/problem/forwarding.hpp"
#include "host/support/dice.hpp"

namespace blastopt::detail {

class ConstrainedEngine final : public ForwardingEngine {
 public:
  ConstrainedEngine(std::unique_ptr<Engine> wrapped, const Problem& solved, const Hardware& hardware)
      : ForwardingEngine(std::move(wrapped), solved), feasibility_(solved, hardware) {}

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    const std::size_t dimension = problem.landscape.dimension();
    const std::span<const double> rows = rows_of(groups);
    const Group points{.source = Source::points, .count = rows.size() / dimension, .data = rows.data()};
    values_.resize(points.count);
    Best ignored;
    inner->evaluate({&points, 1}, {&ignored, 1}, values_);

    const double sign = problem.landscape.maximize ? -1 : 1;
    ranked_ = feasibility_.violations(rows);
    for (std::size_t k = 0; k < points.count; ++k) {
      ranked_[k] = sign * cost_with(sign * values_[k], ranked_[k]);
    }
    report(groups, ranked_, best, values);
    for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count) {
      best[g].infeasible = best[g].cost >= infeasible_cost;
      best[g].value = values_[start + best[g].index];
    }
  }

  void write(const Group& group, std::span<double> rows) override {
    inner->write(group, rows);
    feasibility_.repair(rows);
  }

  [[nodiscard]] bool repairs() const override { return true; }

  bool admit(std::span<double> point) override {
    feasibility_.repair(point);
    return violation(point) == 0;
  }

  double violation(std::span<const double> point) override { return feasibility_.violations(point)[0]; }

  [[nodiscard]] bool has_equalities() const override { return feasibility_.has_equalities(); }

  /// A projection can take a thousand evaluations of the constraints.
  [[nodiscard]] std::size_t points_per_slice() const override {
    return std::max<std::size_t>(1, ForwardingEngine::points_per_slice() / (problem.constraints.empty() ? 1 : 1024));
  }

 private:
  static double cost_with(double cost, double violation) {
    if (violation == 0) return cost < infeasible_cost ? cost : infinity;
    // The logarithm of a double lies within 750 of 0.
    return infeasible_cost * (2 + portable_log(std::min(violation, 1e300)) / 750);
  }

  Feasibility feasibility_;
  std::vector<double> values_;
  std::vector<double> ranked_;
};

}  // namespace blastopt::detail
