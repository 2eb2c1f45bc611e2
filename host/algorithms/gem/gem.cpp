// GEM's options and their defaults.
#include "host/algorithms/gem/gem.hpp"

#include <cmath>

#include "host/algorithms/registry.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

/// A piece of shrapnel moves about eight coordinates, so from about here drawing only those is the cheaper way.
constexpr double least_for_sparse = 20;

bool is_sparse(const Settings& settings) { return settings.choice("sampler") == "sparse"; }

std::unique_ptr<Optimizer> make_gem(Context& context, const Settings& settings, Start start) {
  return (is_sparse(settings) ? make_sparse_gem : make_optimizer<Gem>)(context, settings, start);
}

double default_iterations(const Scope& scope) {
  const double grenades = scope.settings.number("grenades");
  return std::ceil((scope.budget - grenades) / (grenades * scope.settings.number("shrapnel")));
}

/// The paper's 500 finds basins best on a short budget; a long one can afford finer steps.
double default_reduction(const Scope& scope) {
  const double per_variable = scope.budget / scope.variables / scope.settings.number("grenades");
  return std::clamp(std::round(per_variable * per_variable / 2e4), 500.0, 1e6);
}

/// For peaks, as many as can each have about 1,250 evaluations for each variable, which settles a grenade on its
/// minimum.
double default_grenades(const Scope& scope) {
  return scope.goal == Goal::best ? 1 : std::clamp(std::floor(scope.budget / scope.variables / 1250), 5.0, 200.0);
}

/// The grenades would stand twice this far apart on a grid.
double default_territory(const Scope& scope) {
  return portable_exp(-portable_log(scope.settings.number("grenades")) / scope.variables);
}

}  // namespace

// For one optimum the defaults follow the paper's set c for Rastrigin, and for all of them its set for Shubert.
Algorithm gem_algorithm() {
  return {.name = "gem",
          .summary = "Grenade Explosion Method; excels on separable problems",
          .revision = 5,
          .options = {{"grenades", "Ng, the number of grenades", Rule::count(1, 1e4),
                       "1; for peaks, budget / dimension / 1250, from 5 to 200", default_grenades},
                      {"shrapnel", "Nq, the points thrown by a grenade in its turn", Rule::count(1, 1e9),
                       "10; for peaks, 5", [](const Scope& scope) { return scope.goal == Goal::best ? 10.0 : 5.0; }},
                      {"iterations", "the length of the schedule", Rule::count(1, 1e18), "what the budget allows",
                       default_iterations},
                      {"explosion", "Le, the longest step at first; the box is 2 wide", {1e-12, 1e3}, "2"},
                      {"territory",
                       "Rt, a territory's radius at first",
                       {1e-12, 1e4},
                       "grenades^(-1 / dimension)",
                       default_territory},
                      {"reduction",
                       "Rrd, the factor by which territories shrink over the run",
                       {1, 1e20},
                       "(budget / dimension / grenades)^2 / 20000, from 500 to 1e6",
                       default_reduction},
                      {"m_max", "how far the longest step keeps its first length, at first", {0, 1}, "1"},
                      {"m_min",
                       "the same at the end",
                       {0, 1},
                       "0.7; for peaks, 0.3",
                       [](const Scope& scope) { return scope.goal == Goal::best ? 0.7 : 0.3; }},
                      {"tw", "Tw, the share of shrapnel that lands near its grenade", {1e-6, 0.999999}, "0.6"},
                      {"sampler", "draw every coordinate, as the paper does, or only those that move",
                       Rule::one_of({"dense", "sparse"}), "sparse from 20 variables up",
                       [](const Scope& scope) { return scope.variables < least_for_sparse ? 0.0 : 1.0; }}},
          .batch_option = "shrapnel",
          .make = make_gem,
          .tie = TieRule{1e-6},  // Its schedule ends before the last digits.
          .draws_on_cpu = is_sparse};
}

}  // namespace blastopt::detail
