#include "host/problem/problem.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "host/formula/parser.hpp"
#include "host/problem/suites/definition.hpp"
#include "host/problem/transforms.hpp"
#include "host/problem/variables.hpp"
#include "host/support/errors.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {
namespace {

std::size_t dimension_of(const ProblemSpec& spec, const Function& function) {
  std::optional<std::size_t> dimension = spec.dimension;
  if (!dimension && !spec.names.empty()) dimension = spec.names.size();
  if (!dimension && spec.bounds.size() > 1) dimension = spec.bounds.size();
  if (!dimension && function.dimension > 0) dimension = function.dimension;
  if (!dimension && !spec.shift.empty()) dimension = spec.shift.size();
  if (!dimension) refuse("the dimension of {} is missing; give it, or bounds for each variable", quote(spec.name()));
  if (function.dimension > 0 && *dimension != function.dimension) {
    refuse("the dimension is {}; {} has {} variables", *dimension, spec.function, function.dimension);
  }
  if (!function.dimensions.empty() && !function.is_defined_in(*dimension))
    refuse("the dimension is {}; {} is defined only for {}", *dimension, spec.function,
           fmt::join(function.dimensions, ", "));
  const std::size_t most = std::min(most_variables, function.most_dimension);
  if (*dimension < function.least_dimension || *dimension > most) {
    refuse("the dimension is {}; for {} it must be from {} to the limit of {}", *dimension, quote(spec.name()),
           function.least_dimension, most);
  }
  return *dimension;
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

void set_constraints(Problem& problem, const ProblemSpec& spec) {
  problem.constraints = spec.constraints;
  for (const std::string& text : spec.relations) {
    for (const auto& [bytecode, lower, upper] : compile_relations(text, problem.landscape.dimension(), spec.names))
      problem.constraints.push_back({.name = text, .bytecode = bytecode, .bounds = {{lower, upper}}});
  }
  for (const Constraint& constraint : problem.constraints) {
    if (!std::ranges::all_of(constraint.matrix, [](double entry) { return std::isfinite(entry); }))
      refuse("a constraint's matrix holds NaN or infinity; every entry must be finite");
    for (const auto& [lower, upper] : constraint.bounds) {
      if (lower <= upper && lower < infinity && upper > -infinity) continue;
      refuse("the bounds of the constraint {} are {}:{}; no finite value lies between them", quote(constraint.name),
             lower, upper);
    }
  }
}

void set_pipeline(Problem& problem, const ProblemSpec& spec, bool only_checking) {
  Function& function = problem.built_in;
  const std::size_t dimension = problem.landscape.dimension();
  Definition definition;
  if (function.has_instances()) {
    const std::uint64_t instance = spec.instance.value_or(1);
    if (instance < 1 || instance > most_instances)
      refuse("the instance is {}; it must be from 1 to {}", instance, most_instances);
    problem.instance = instance;
    function.best = bbob_best(function.number, instance);
    if (only_checking && !is_moved(spec)) return;
    definition = define_bbob(function.number, dimension, instance);
  } else if (function.suite == Suite::cec2013) {
    if (is_moved(spec)) refuse("{} takes its shifts and rotations from its data, so it cannot be moved", spec.function);
    definition = define_cec2013(function, spec.data_dir);
  } else {
    definition = define_cec(function, dimension, spec.data_dir);
  }
  problem.landscape.pipeline = std::move(definition.pipeline);
  function.optima = std::move(definition.optima);
}

void set_objective(Problem& problem, const ProblemSpec& spec, bool only_checking) {
  Landscape& landscape = problem.landscape;
  const Function& function = problem.built_in;
  if (spec.instance && !function.has_instances())
    refuse("the instance is {}, but {} has no instances; only bbob's functions do", *spec.instance, quote(spec.name()));
  if (spec.own) {
    problem.callback = spec.own->callback;
    problem.workers = spec.own->workers;
    problem.returned_constraints = spec.own->returned_constraints;
    if (problem.returned_constraints > most_returned_constraints)
      refuse("the objective is to return {} constraints; the limit is {}", problem.returned_constraints,
             most_returned_constraints);
    if (spec.own->bytecode) landscape.bytecode = spec.own->bytecode(landscape.dimension());
  } else if (function.suite != Suite::none) {
    set_pipeline(problem, spec, only_checking);
  } else {
    landscape.base_function = function.base_function;
    landscape.affine = function.affine;
    landscape.shift = function.shift;
    problem.built_in_constraint = function.constraint;
  }
  if (!is_moved(spec)) return;
  if (problem.callback)
    refuse("{} is evaluated outside blastopt, so it cannot be shifted or rotated", quote(spec.name()));
  if (function.constraint.violation != nullptr)
    refuse("{} has a constraint, so it cannot be shifted or rotated", spec.function);
  if (spec.shift_seed && !problem.open.empty())
    refuse("there is a shift seed and an open bound; a random shift needs a box");
  set_shift(landscape, spec, function);
  if (spec.rotate_seed) landscape.pivot = function.optima_in(landscape.dimension()).front();
}

Problem pose(const ProblemSpec& spec, bool only_checking) {
  // A formula is shifted and rotated as if its optimum were the origin.
  static const Function unknown{{.optima = {{0}}}};
  Problem problem{.name = spec.name(), .landscape = {}, .callback = {}, .counter = spec.counter};
  const Function& function = problem.built_in = spec.own ? unknown : find_named(catalogue(), "function", spec.function);
  const std::size_t dimension = dimension_of(spec, function);
  if (spec.rotate_seed && dimension > most_rotated_variables) {
    refuse("the dimension is {}; with a rotation the limit is {}", dimension, most_rotated_variables);
  }
  set_variables(problem, spec, spec.bounds.empty() ? function.box : spec.bounds, dimension);
  problem.landscape.maximize = spec.maximize || function.maximize;
  set_constraints(problem, spec);
  set_objective(problem, spec, only_checking);
  set_integers(problem, spec.integers);
  if (function.contest.budget > 0) problem.budget = function.contest.budget;
  if (spec.rotate_seed && !only_checking) problem.landscape.rotation = random_rotation(dimension, *spec.rotate_seed);
  return problem;
}

}  // namespace

void ProblemSpec::use_formula(const std::string& text) {
  const std::optional<std::size_t> implied = names.empty() ? implied_dimension(text, most_variables) : names.size();
  if (!names.empty()) compile_formula(text, names.size(), names);  // A mistake shows here in either case.
  if (!dimension && bounds.size() < 2 && shift.empty()) dimension = implied;
  own = {.label = text,
         .bytecode = [text, names = names](std::size_t variables) { return compile_formula(text, variables, names); }};
}

void ProblemSpec::use_name_or_formula(const std::string& text) {
  function = text;
  if (std::ranges::count(catalogue(), text, &Function::name) > 0) return;
  try {
    use_formula(text);
  } catch (const BadInput&) {
    // It is neither. If it could be a misspelt name, the nearest name helps more than a column of a formula.
    const bool like_a_name = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-./_") == std::string::npos;
    if (like_a_name && !text.empty() && text[0] >= 'a' && text[0] != 'x') find_named(catalogue(), "function", text);
    throw;
  }
}

Problem make_problem(const ProblemSpec& spec) { return pose(spec, /*only_checking=*/false); }
Problem check_problem(const ProblemSpec& spec) { return pose(spec, /*only_checking=*/true); }

bool Problem::has_costly_constraints() const {
  return std::ranges::any_of(constraints, [](const Constraint& own) { return static_cast<bool>(own.callback); });
}

bool Problem::has_equalities() const {
  return std::ranges::any_of(constraints, [](const Constraint& own) {
    return std::ranges::any_of(own.bounds, [](Interval bound) { return bound.lower == bound.upper; });
  });
}

BatchFunction point_by_point(std::function<void(std::span<const double>, std::span<double>)> function,
                             std::size_t width, std::size_t workers) {
  return [function = std::move(function), width, threads = std::make_shared<Workers>(workers)](
             std::span<const double> rows, std::span<double> values, const Abandon& abandon) {
    const std::size_t count = values.size() / width;
    const std::size_t dimension = rows.size() / count;
    std::atomic<bool> failed = false;
    threads->for_each(count, threads->threads() > 1, [&](std::size_t k, std::size_t /*worker*/) {
      if (failed || abandon()) return;
      try {
        function(rows.subspan(k * dimension, dimension), values.subspan(k * width, width));
      } catch (...) {
        failed = true;  // The other threads would otherwise finish their share first.
        throw;
      }
    });
  };
}

BatchFunction point_by_point(std::function<double(std::span<const double>)> function, std::size_t workers) {
  return point_by_point([function = std::move(function)](auto x, auto value) { value[0] = function(x); }, 1, workers);
}

}  // namespace blastopt::detail
