#include "host/problem/evaluator.hpp"

#include <algorithm>
#include <utility>

#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// About how often a projection may evaluate the constraints.
constexpr std::size_t work_of_a_projection = 1024;

double cost_with(double cost, double violation) {
  if (violation == 0) return cost < infeasible_cost ? cost : infinity;
  // The logarithm of a double lies within 750 of 0.
  return infeasible_cost * (2 + portable_log(std::min(violation, 1e300)) / 750);
}

template <class T>
std::span<T> take_unless_empty(std::span<T>& items, std::size_t count) {
  return items.empty() ? items : take(items, count);
}

}  // namespace

Evaluation Evaluation::take(std::span<const Group> groups) {
  return {take_unless_empty(best, groups.size()), take_unless_empty(values, points_in(groups)),
          take_unless_empty(objective_at_best, groups.size()), std::exchange(shortfall, {})};
}

Evaluator::Evaluator(const Problem& problem, const Hardware& hardware, Abandon abandon)
    : problem_(problem), objective_(problem, hardware, std::move(abandon)) {
  if (problem.constrained()) feasibility_.emplace(problem, hardware);
}

Evaluation Evaluator::evaluate(std::span<const Group> groups, bool wants_values, Evaluation::Room& room) {
  room.best.resize(groups.size());
  if (feasibility_) return evaluate_constrained(groups, *feasibility_, room);
  room.values.resize(wants_values ? points_in(groups) : 0);
  return {room.best, room.values, {}, objective_.evaluate(groups, room.best, room.values)};
}

Evaluation Evaluator::evaluate_constrained(std::span<const Group> groups, Feasibility& feasibility,
                                           Evaluation::Room& room) {
  const std::span<double> rows = objective_.rows_of(groups, rows_);
  feasibility.repair(rows);
  const Group points = Group::points(points_in(groups), rows.data());
  objective_values_.resize(points.count);
  Best ignored;
  const Shortfall shortfall = objective_.evaluate({&points, 1}, {&ignored, 1}, objective_values_);

  const double sign = landscape().maximize ? -1 : 1;
  room.values = feasibility.violations(rows);
  for (std::size_t k = 0; k < points.count; ++k)
    room.values[k] = sign * cost_with(sign * objective_values_[k], room.values[k]);
  find_best(groups, room.values, landscape().maximize, room.best);
  room.objective_at_best.clear();
  for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count)
    room.objective_at_best.push_back(objective_values_[start + room.best[g].index]);
  return {room.best, room.values, room.objective_at_best, shortfall};
}

void Evaluator::write(const Group& group, std::span<double> rows) {
  objective_.write(group, rows);
  if (feasibility_) feasibility_->repair(rows);
}

std::vector<double> Evaluator::as_evaluated(std::span<const double> x) {
  std::vector<double> point(x.size());
  write(Group::points(1, x.data()), point);
  return point;
}

bool Evaluator::admit(std::span<double> point) {
  if (feasibility_) feasibility_->repair(point);
  return violation(point) == 0;
}

std::size_t Evaluator::points_per_slice() const {
  if (!feasibility_) return objective_.points_per_slice();
  return std::max<std::size_t>(1,
                               objective_.rows_per_slice() / (problem_.constraints.empty() ? 1 : work_of_a_projection));
}

}  // namespace blastopt::detail
