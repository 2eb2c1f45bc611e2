#include "host/problem.hpp"

#include <cmath>

#include "host/errors.hpp"
#include "host/text.hpp"
#include "host/transforms.hpp"

namespace blastopt::detail {
namespace {

std::size_t dimension_of(const ProblemSpec& spec, const Function& function) {
  std::optional<std::size_t> dimension = spec.dimension;
  if (!dimension && spec.bounds.size() > 1) dimension = spec.bounds.size();
  if (!dimension && function.dimension > 0) dimension = function.dimension;
  if (!dimension && !spec.shift.empty()) dimension = spec.shift.size();
  if (!dimension) refuse("the dimension of {} is missing; give it, or bounds for each variable", quote(spec.function));
  if (function.dimension > 0 && *dimension != function.dimension) {
    refuse("the dimension is {}; {} has {} variables", *dimension, spec.function, function.dimension);
  }
  if (*dimension < function.least_dimension || *dimension > most_variables) {
    refuse("the dimension is {}; for {} it must be from {} to the limit of {}", *dimension, quote(spec.function),
           function.least_dimension, most_variables);
  }
  return *dimension;
}

void set_box(Landscape& landscape, const std::vector<Interval>& bounds, std::size_t dimension) {
  if (bounds.empty()) refuse("the bounds are missing; give one pair for all variables, or one for each");
  if (bounds.size() != 1 && bounds.size() != dimension) {
    refuse("there are {} pairs of bounds for {} variables; give one pair, or one for each", bounds.size(), dimension);
  }
  for (std::size_t d = 0; d < dimension; ++d) {
    const auto [lower, upper] = bounds[bounds.size() == 1 ? 0 : d];
    if (!std::isfinite(lower) || !std::isfinite(upper)) {
      refuse("the bounds of variable {} are {}:{}; both must be finite", d + 1, lower, upper);
    }
    if (lower > upper) {
      refuse("the bounds of variable {} are {}:{}; the lower must not exceed the upper", d + 1, lower, upper);
    }
    landscape.lower.push_back(lower);
    landscape.upper.push_back(upper);
  }
}

void set_shift(Landscape& landscape, const ProblemSpec& spec, const Function& function) {
  const std::size_t dimension = landscape.dimension();
  if (spec.shift_seed) {
    if (!spec.shift.empty()) refuse("there is both a shift and a shift seed; give one");
    landscape.shift = random_shift(landscape, function.optima_in(dimension), function.safe_shift, *spec.shift_seed);
    return;
  }
  if (!spec.shift.empty() && spec.shift.size() != dimension) {
    refuse("the shift has {} numbers; it needs one for each of {} variables", spec.shift.size(), dimension);
  }
  for (std::size_t d = 0; d < spec.shift.size(); ++d) {
    if (!std::isfinite(spec.shift[d]))
      refuse("the shift of variable {} is {}; it must be finite", d + 1, spec.shift[d]);
  }
  landscape.shift = spec.shift;
}

bool is_moved(const ProblemSpec& spec) { return !spec.shift.empty() || spec.shift_seed || spec.rotate_seed; }

void set_built_in_constraint(Problem& problem, const ProblemSpec& spec, const Function& function) {
  if (is_moved(spec)) refuse("{} has a constraint, so it cannot be shifted or rotated", spec.function);
  const BuiltInConstraint& constraint = function.constraint;
  problem.landscape.shift = function.shift;
  problem.violation = [&constraint](std::span<const double> x) { return constraint.violation(x.data()); };
  if (constraint.repair != nullptr)
    problem.repair = [&constraint](std::span<double> x) { constraint.repair(x.data()); };
}

}  // namespace

Problem make_problem(const ProblemSpec& spec) {
  static const Function unknown;
  const Function& function = spec.callback ? unknown : find_named(catalogue(), "function", spec.function);
  Problem problem{spec.function, {}, spec.callback};
  Landscape& landscape = problem.landscape;
  const std::size_t dimension = dimension_of(spec, function);
  if (spec.rotate_seed && dimension > most_rotated_variables) {
    refuse("the dimension is {}; with a rotation the limit is {}", dimension, most_rotated_variables);
  }
  set_box(landscape, spec.bounds.empty() ? function.box : spec.bounds, dimension);
  landscape.maximize = spec.maximize || function.maximize;
  if (spec.callback) {
    if (is_moved(spec)) {
      refuse("{} is evaluated outside blastopt, so it cannot be shifted or rotated", quote(spec.function));
    }
    return problem;
  }
  landscape.formula = function.formula;
  landscape.affine = function.affine;
  if (function.constraint.violation != nullptr) {
    set_built_in_constraint(problem, spec, function);
    return problem;
  }
  set_shift(landscape, spec, function);
  if (spec.rotate_seed) {
    landscape.rotation = random_rotation(dimension, *spec.rotate_seed);
    landscape.pivot = function.optima_in(dimension).front();
  }
  return problem;
}

std::vector<Interval> parse_bounds(std::string_view text) {
  std::vector<Interval> bounds;
  for (const std::string_view pair : split(text, ',')) {
    const std::vector<std::string_view> ends = split(pair, ':');
    const std::optional<double> lower = to_number(ends.front());
    const std::optional<double> upper = to_number(ends.back());
    if (ends.size() != 2 || !lower || !upper) {
      refuse("the bounds of variable {} are {}; they must be two numbers, as in -5:5", bounds.size() + 1, quote(pair));
    }
    bounds.push_back({*lower, *upper});
  }
  return bounds;
}

}  // namespace blastopt::detail
