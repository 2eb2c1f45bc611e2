#include "host/run/search.hpp"

#include <cmath>
#include <random>

#include "host/algorithms/noise/averaging.hpp"
#include "host/algorithms/polish.hpp"
#include "host/problem/splitting.hpp"
#include "host/run/presets.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {

namespace {

// The default budget, for each variable. The first is what the CEC competitions allow.
constexpr std::uint64_t evaluations_for_the_best = 10'000;
constexpr std::uint64_t evaluations_for_peaks = 50'000;

void check_start(const std::vector<double>& start, const Landscape& landscape) {
  if (!start.empty() && start.size() != landscape.dimension()) {
    refuse("the starting point has {} coordinates; it needs {}", start.size(), landscape.dimension());
  }
  for (std::size_t d = 0; d < start.size(); ++d) {
    if (start[d] >= landscape.lower[d] && start[d] <= landscape.upper[d]) continue;
    refuse("variable {} of the starting point is {}; it must lie within its bounds", d + 1, start[d]);
  }
}

std::optional<double> tolerance_of(const SearchSpec& spec) {
  if (spec.tolerance && !(*spec.tolerance >= 0)) refuse("the tolerance is {}; it must be 0 or more", *spec.tolerance);
  if (spec.tolerance && spec.local) refuse("there is both 'local' and a tolerance; give one");
  return spec.local ? infinity : spec.tolerance;
}

Finish finish_of(const SearchSpec& spec, const Algorithm& algorithm, std::uint64_t budget, const Landscape& landscape) {
  if (spec.noisy && spec.goal == Goal::peaks) refuse("noisy is given for peaks; it serves only the best point");
  if (spec.noisy) return {Finish::Kind::averaging, averaging_budget(budget)};
  if (!spec.polish || algorithm.polishes) return {};
  return {Finish::Kind::polish, polishing_budget(budget, spec.goal, landscape.dimension())};
}

}  // namespace

void add_problems_defaults(SearchSpec& spec, const Problem& problem) {
  if (spec.preset == Preset::paper) add_papers_settings(spec, problem.name);
  if (!spec.budget) spec.budget = problem.budget;
  if (!algorithm_for(spec.algorithm, spec.settings).looks_inside) return;
  // Groups are searched side by side, so only the variables of one count towards the budget.
  std::size_t largest = 1;
  for (const Family& family : split_of(problem).families) largest = std::max(largest, family.size);
  if (!spec.budget) spec.budget = evaluations_for_the_best * largest;
}

void suit_workers(SearchSpec& spec, const Problem& problem) {
  if (problem.workers > 1 && spec.algorithm == "auto" && spec.settings.empty())
    spec.settings = {
        {std::string(batch_setting), std::to_string(batch_for_workers(problem.workers, problem.landscape))}};
}

Search make_search(const SearchSpec& spec, const Landscape& landscape) {
  const Algorithm& algorithm = algorithm_for(spec.algorithm, spec.settings);
  const std::uint64_t budget = spec.budget.value_or(
      (spec.goal == Goal::best ? evaluations_for_the_best : evaluations_for_peaks) * landscape.dimension());
  if (spec.goal == Goal::peaks && !algorithm.tie) {
    refuse("the algorithm is {}, which finds one optimum; for all of them use auto, gem or kgsa", algorithm.name);
  }
  if (budget < 1 || budget > most_evaluations) {
    refuse("the budget is {}; it must be from 1 to {}", budget, most_evaluations);
  }
  if (spec.target && std::isnan(*spec.target)) refuse("the target is NaN; it must be a number");
  const double time_limit = spec.time_limit.value_or(infinity);
  if (!(time_limit > 0)) refuse("the time limit is {}; it must be above 0 seconds", time_limit);
  check_start(spec.start, landscape);
  const Finish finish = finish_of(spec, algorithm, budget, landscape);
  const Settings settings(algorithm.name, algorithm.options, spec.settings, landscape, budget - finish.reserve,
                          spec.goal);
  if (algorithm.check != nullptr) algorithm.check(settings);
  return {.algorithm = &algorithm,
          .settings = settings,
          .budget = budget,
          .target_cost = spec.target ? cost_of(*spec.target, landscape.maximize) : -infinity,
          .time_limit = time_limit,
          .seed = spec.seed ? *spec.seed : std::random_device{}(),
          .start = spec.start,
          .tolerance = tolerance_of(spec),
          .finish = finish};
}

}  // namespace blastopt::detail
