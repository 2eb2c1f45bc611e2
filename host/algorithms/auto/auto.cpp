// The default. For the best point it is a portfolio of four searches, and for all of them a search for peaks.
#include "host/algorithms/auto/portfolio.hpp"
#include "host/algorithms/cmaes/cmaes.hpp"
#include "host/algorithms/integers/neighbours.hpp"
#include "host/algorithms/local/sqp.hpp"
#include "host/algorithms/peaks/search.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

/// Beyond this many variables only GEM moves far within any budget that there is time for.
constexpr std::size_t most_for_a_portfolio = 2000;

// Basin hopping's head start is enough for most smooth descents to finish undisturbed. With constraints, the others
// would spend many calls on repairs before they had anything to offer.
constexpr double usual_head_start = 4;
constexpr double head_start_with_constraints = 100;
// Descents along constraints, and annealing, succeed by a sudden find. So each keeps a share though it shows no
// progress.
constexpr double least_share_with_constraints = 1.5;

constexpr std::size_t largest_batch = 4096;
/// While workers would be busy for this share of the time, batches stay small, which gets more from each evaluation.
constexpr double busy_enough = 0.75;

/// The points in an algorithm's batches, by default.
std::size_t usual_batch(const Algorithm& algorithm, const Landscape& landscape) {
  return Settings(algorithm.name, algorithm.options, {}, landscape, 1, Goal::best).count(algorithm.batch_option);
}

std::unique_ptr<Optimizer> make_auto(Context& context, const Settings& settings, Start start) {
  const std::size_t batch = settings.count(batch_setting);
  if (settings.goal() == Goal::peaks) return make_peak_search(context, batch, start);
  if (!is_a_portfolio(settings))
    return algorithm_for("gem").make(context, defaults_of("gem", context, settings.budget(), batch), start);

  const std::uint64_t budget = settings.budget() - last_polish_of(settings.budget(), settings.variables());
  const Brief brief{start, batch, budget,
                    context.standing.evaluations_left() - std::min(budget, context.standing.evaluations_left())};
  // Basin hopping does the work of small restarts, and a part of a budget has time for few wide ones.
  const Settings cmaes = defaults_of("cmaes", context, budget, batch, {{"small_share", "0"}, {"growth", "3"}});
  std::vector<NamedSearch> searches;
  const bool by_sqp = Sqp::suits(context);
  searches.push_back({"hopping", make_basin_hopping(context, brief), by_sqp ? least_share_with_constraints : 0,
                      by_sqp ? head_start_with_constraints : usual_head_start});
  searches.push_back({"cmaes", make_cmaes(context, cmaes, start, batch)});
  searches.push_back({"gem", make_gem_restarts(context, brief)});
  searches.push_back({"recombination", make_recombination(context, brief)});
  if (has_free_integers(context))
    searches.push_back({"annealing", make_annealing(context, brief), share_of_choices(context)});
  return make_portfolio(context, brief, std::move(searches));
}

}  // namespace

bool is_a_portfolio(const Settings& of_auto) {
  return of_auto.goal() == Goal::best && of_auto.variables() <= most_for_a_portfolio;
}

Settings defaults_of(std::string_view name, const Context& context, std::uint64_t budget, std::size_t batch,
                     Assignments given) {
  const Algorithm& algorithm = algorithm_for(name);
  const Landscape& landscape = context.evaluator.landscape();
  std::ranges::copy(algorithm.for_batches_of(round_up(usual_batch(algorithm, landscape), batch)),
                    std::back_inserter(given));
  return {name, algorithm.options, given, landscape, budget, Goal::best};
}

std::size_t batch_for_workers(std::size_t workers, const Landscape& landscape) {
  for (const std::string_view name : {"cmaes", "gem"}) {
    const std::size_t points = usual_batch(algorithm_for(name), landscape);
    if (static_cast<double>(points) < busy_enough * static_cast<double>(round_up(points, workers)))
      return std::min(workers, largest_batch);
  }
  return 1;
}

Algorithm auto_algorithm() {
  return {.name = "auto",
          .summary = "the default: four searches by their progress, or for peaks a descent into each basin",
          .revision = 5,
          .options = {{batch_setting, "the points that can be evaluated at once; batches grow to suit",
                       Rule::count(1, largest_batch), "1; the workers, if they would be left idle",
                       [](const Scope& /*scope*/) { return 1.0; }}},
          .batch_option = {},
          .make = make_auto,
          .tie = TieRule{.share = 1e-8, .ceiling = 1e-4},  // Its descents converge, so true ties come out close.
          .scan = {},
          .polishes = true,
          .checks_for_noise = true};
}

}  // namespace blastopt::detail
