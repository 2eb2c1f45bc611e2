#include "host/problem/feasibility.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/support/random.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// Newton's method needs only a few where it converges at all.
constexpr int most_steps = 12;

/// Slopes cost an evaluation of the constraints for each variable. Past this many, only equalities repay that: no
/// random point ever meets one.
constexpr std::size_t most_variables_for_inequalities = 50;

/// Forward differences step by about the root of a double's spacing, times the variable's size.
constexpr double difference_step = 1e-8;
/// The nudged points are evaluated this many coordinates at a time.
constexpr std::size_t coordinates_nudged = 65'536;

/// Slopes that agree this closely at so many points count as those of a linear constraint. Forward differences are
/// good to about 1e-8, which leaves a wide margin.
constexpr double linear_tolerance = 1e-4;
constexpr int linearity_probes = 4;

// A step aims inside an inequality by these shares of its slope and of its value: a little more than rounding.
constexpr double slope_margin = 1e-13;
constexpr double value_margin = 1e-15;

/// Solves a small symmetric system by Gaussian elimination, in the order of its equations, and leaves out any that
/// depends on earlier ones. The order is the constraints' priority. Eigen cannot do this: its factorisations either
/// reorder the equations by their size, or fail on a singular matrix.
std::vector<double> solve_in_order(std::vector<double> matrix, std::vector<double> right) {
  constexpr double dependent = 1e-12;  // A pivot that has shrunk to this share is only rounding.
  const std::size_t size = right.size();
  std::vector<double> least_pivot(size);
  for (std::size_t k = 0; k < size; ++k) least_pivot[k] = dependent * matrix[k * size + k];
  for (std::size_t k = 0; k < size; ++k) {
    if (!(matrix[k * size + k] > least_pivot[k])) matrix[k * size + k] = infinity;
    for (std::size_t row = k + 1; row < size; ++row) {
      const double factor = matrix[row * size + k] / matrix[k * size + k];
      for (std::size_t column = k + 1; column < size; ++column)
        matrix[row * size + column] -= factor * matrix[k * size + column];
      right[row] -= factor * right[k];
    }
  }
  for (std::size_t k = size; k-- > 0;) {
    for (std::size_t column = k + 1; column < size; ++column) right[k] -= matrix[k * size + column] * right[column];
    right[k] /= matrix[k * size + k];
  }
  return right;
}

}  // namespace

Feasibility::Feasibility(const Problem& problem, Hardware hardware) : problem_(problem), box_(problem.landscape) {
  hardware.precision = Precision::f64;
  for (const Constraint& constraint : problem.constraints) {
    bounds_.insert(bounds_.end(), constraint.bounds.begin(), constraint.bounds.end());
    if (!constraint.bytecode) continue;
    formulas_.push_back({.lower = box_.lower, .upper = box_.upper, .bytecode = constraint.bytecode});
    engines_.push_back(make_engine(formulas_.back(), on_cpu(hardware)));  // The points are on the host.
  }
  auto integer = problem.integers.begin();
  for (std::size_t d = 0; d < box_.dimension(); ++d) {
    if (integer != problem.integers.end() && integer->index == d) {
      ++integer;
    } else if (box_.lower[d] < box_.upper[d]) {
      free_.push_back(d);
    }
  }
  projects_ =
      !bounds_.empty() && !free_.empty() && (has_equalities() || free_.size() <= most_variables_for_inequalities);
}

bool Feasibility::has_equalities() const {
  return std::ranges::any_of(bounds_, [](Interval bound) { return bound.lower == bound.upper; });
}

std::vector<double> Feasibility::values_at(std::span<const double> rows) {
  const std::size_t count = rows.size() / box_.dimension();
  Numbers all(count * bounds_.size());
  Numbers own;
  std::size_t first = 0;
  auto engine = engines_.begin();
  for (const Constraint& constraint : problem_.constraints) {
    const std::size_t width = constraint.bounds.size();
    own.assign(count * width, not_a_number);
    if (constraint.bytecode) {
      evaluate_rows(**engine++, rows.data(), own);
    } else {
      constraint.callback(rows, own, [] { return false; });
    }
    for (std::size_t k = 0; k < count; ++k)
      std::copy_n(own.data() + k * width, width, all.data() + k * bounds_.size() + first);
    first += width;
  }
  return all;
}

double Feasibility::excess(std::size_t constraint, double value) const {
  const auto [lower, upper] = bounds_[constraint];
  if (std::isnan(value)) return infinity;
  if (value >= lower && value <= upper) return 0;
  const double beyond = std::max(lower - value, value - upper);
  return lower == upper && beyond <= equality_tolerance * std::max(1.0, std::abs(lower)) ? 0 : beyond;
}

double Feasibility::violation_of(std::span<const double> values) const {
  double sum = 0;
  for (std::size_t c = 0; c < values.size(); ++c) sum += excess(c, values[c]);
  return sum;
}

std::vector<double> Feasibility::violations(std::span<const double> rows) {
  const Numbers values = values_at(rows);
  Numbers sums(rows.size() / box_.dimension());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    sums[k] = violation_of(std::span(values).subspan(k * bounds_.size(), bounds_.size()));
    if (problem_.built_in_constraint.violation != nullptr)
      sums[k] += problem_.built_in_constraint.violation(&rows[k * box_.dimension()]);
  }
  return sums;
}

void Feasibility::repair(std::span<double> rows) {
  const std::size_t dimension = box_.dimension();
  for (double* x = rows.data(); x < rows.data() + rows.size(); x += dimension) {
    if (problem_.built_in_constraint.repair != nullptr) {
      problem_.built_in_constraint.repair(x);
      for (std::size_t d = 0; d < dimension; ++d) x[d] = std::clamp(x[d], box_.lower[d], box_.upper[d]);
    }
    for (const auto& [d, range] : problem_.integers) x[d] = std::clamp(std::rint(x[d]), range.lower, range.upper) + 0.0;
  }
  if (!projects_) return;
  if (!std::exchange(probed_, true)) look_for_linearity();
  const Numbers values = values_at(rows);
  for (std::size_t k = 0; k * dimension < rows.size(); ++k) {
    const double* own = &values[k * bounds_.size()];
    project(rows.subspan(k * dimension, dimension), {own, own + bounds_.size()});
  }
}

std::vector<double> Feasibility::slopes_at(std::span<const double> x, std::span<const double> values) {
  Numbers slopes(bounds_.size() * free_.size());
  const std::size_t together = std::max<std::size_t>(1, coordinates_nudged / x.size());
  for (std::size_t first = 0; first < free_.size(); first += together) {
    const std::span<const std::size_t> moved =
        std::span(free_).subspan(first, std::min(together, free_.size() - first));
    Numbers rows;
    Numbers shares;
    for (const std::size_t d : moved) {
      const double width = box_.upper[d] - box_.lower[d];
      const double nudge = std::min(width / 2, difference_step * std::max(width, std::abs(x[d])));
      rows.insert(rows.end(), x.begin(), x.end());
      double& coordinate = rows[rows.size() - x.size() + d];
      coordinate += x[d] + nudge <= box_.upper[d] ? nudge : -nudge;
      shares.push_back((coordinate - x[d]) / width);
    }
    const Numbers nearby = values_at(rows);
    for (std::size_t at = 0; at < nearby.size(); ++at) {
      const std::size_t c = at % bounds_.size();
      const double slope = (nearby[at] - values[c]) / shares[at / bounds_.size()];
      slopes[c * free_.size() + first + at / bounds_.size()] = std::isfinite(slope) ? slope : 0;
    }
  }
  return slopes;
}

/// Constraints with the same slopes at several fixed points are taken as linear, and their slopes are kept.
void Feasibility::look_for_linearity() {
  RandomGenerator random({});
  Numbers x(box_.dimension());
  for (int probe = 0; probe < linearity_probes; ++probe) {
    for (std::size_t d = 0; d < x.size(); ++d)
      x[d] = Range<Scalar<double>>{box_.lower[d], box_.upper[d]}.at(random.uniform()).raw;
    for (const auto& [d, range] : problem_.integers) x[d] = std::clamp(std::rint(x[d]), range.lower, range.upper);
    const Numbers slopes = slopes_at(x, values_at(x));
    if (probe == 0) linear_slopes_ = slopes;
    const auto alike = [](double a, double b) { return std::abs(a - b) <= linear_tolerance * std::abs(a); };
    if (!std::ranges::equal(slopes, linear_slopes_, alike)) return linear_slopes_.clear();
  }
}

/// Newton's method on the constraints that are or have been broken, so that it can end in a corner between several.
void Feasibility::project(std::span<double> x, Numbers values) {
  double least = violation_of(values);
  if (least == 0 || least == infinity) return;
  Numbers trial(x.begin(), x.end());
  std::vector<std::size_t> active;
  for (int steps = 0; steps < most_steps && least > 0; ++steps) {
    for (std::size_t c = 0; c < bounds_.size(); ++c) {
      if (excess(c, values[c]) == 0 && bounds_[c].lower < bounds_[c].upper) continue;
      // The broken ones come first, as the later of two that conflict is dropped.
      std::erase(active, c);
      active.insert(active.begin(), c);
    }
    step(trial, values, linear_slopes_.empty() ? slopes_at(trial, values) : linear_slopes_, active);
    values = values_at(trial);
    const double violation = violation_of(values);
    if (violation == infinity) return;
    if (violation >= least) continue;
    least = violation;
    std::ranges::copy(trial, x.begin());
  }
}

/// The shortest step s that meets the linearised constraints J s = r, which is J' (J J')^-1 r. A variable that it would
/// push further into its bound is held, and the step is found again.
void Feasibility::step(std::span<double> x, const Numbers& values, const Numbers& slopes,
                       const std::vector<std::size_t>& active) const {
  const std::size_t size = free_.size();
  Numbers rows;
  Numbers residuals;
  for (const std::size_t c : active) {
    const double* row = &slopes[c * size];
    rows.insert(rows.end(), row, row + size);
    const auto [lower, upper] = bounds_[c];
    // Aims a hair inside an inequality, which a curved one would otherwise only ever approach.
    const double hair = std::min((upper - lower) / 2, slope_margin * std::sqrt(squared_length({row, size})) +
                                                          value_margin * std::abs(values[c]));
    residuals.push_back((values[c] - lower < upper - values[c] ? lower + hair : upper - hair) - values[c]);
  }
  Numbers move(size);
  for (bool pinned = true; pinned;) {
    Numbers products;
    for (std::size_t at = 0; at < active.size() * active.size(); ++at) {
      const double* row = &rows[at / active.size() * size];
      products.push_back(std::inner_product(row, row + size, &rows[at % active.size() * size], 0.0));
    }
    const Numbers weights = solve_in_order(products, residuals);
    pinned = false;
    for (std::size_t k = 0; k < size; ++k) {
      move[k] = 0;
      for (std::size_t a = 0; a < active.size(); ++a) move[k] += weights[a] * rows[a * size + k];
      const std::size_t d = free_[k];
      if (!(move[k] < 0 && x[d] == box_.lower[d]) && !(move[k] > 0 && x[d] == box_.upper[d])) continue;
      if (!std::isfinite(move[k])) return;
      for (std::size_t a = 0; a < active.size(); ++a) rows[a * size + k] = 0;
      pinned = true;
    }
  }
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t d = free_[k];
    if (std::isfinite(move[k]))
      x[d] = std::clamp(x[d] + move[k] * (box_.upper[d] - box_.lower[d]), box_.lower[d], box_.upper[d]);
  }
}

}  // namespace blastopt::detail
