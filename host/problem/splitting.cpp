#include "host/problem/splitting.hpp"

#include "host/formula/families.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {

Split split_of(const Problem& problem) {
  const Landscape& landscape = problem.landscape;
  const auto refuse_because = [&](std::string_view reason) {
    refuse("split-gem needs a sum over disjoint groups of variables, and cannot take {}: {}", quote(problem.name),
           reason);
  };
  if (problem.callback)
    refuse_because("it is evaluated outside blastopt, which cannot see its terms; give it as a formula");
  if (problem.constrained()) refuse_because("it has constraints or integer variables");
  if (!problem.open.empty() || !problem.logarithmic.empty()) refuse_because("it has open bounds or a log scale");
  if (!landscape.pivot.empty()) refuse_because("its rotation mixes all the variables");
  if (problem.built_in.suite != Suite::none)
    refuse_because("it cannot see the terms of a suite's transformed functions");
  if (!landscape.bytecode) {
    std::optional<Split> split = split_base_function(landscape);
    if (!split) refuse_because("it is not a sum with one term for each variable");
    return std::move(split).value_or(Split{});
  }
  const std::vector<FormulaStep> steps = steps_of(*landscape.bytecode);
  const auto separation = separate(steps, landscape.dimension());
  if (const auto* reason = std::get_if<std::string>(&separation)) refuse_because(*reason);
  return split_formula(steps, std::get<Separation>(separation), landscape.dimension());
}

}  // namespace blastopt::detail
