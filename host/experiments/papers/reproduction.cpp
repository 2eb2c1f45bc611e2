#include "host/experiments/papers/reproduction.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/problem/transforms.hpp"
#include "host/run/solver.hpp"
#include "host/support/errors.hpp"
#include "host/support/seeds.hpp"

namespace blastopt::detail {

std::string_view name_of(Measure measure) {
  constexpr std::array<std::string_view, 7> names = {"success %",   "found %",   "evaluations", "position error",
                                                     "value error", "mean rank", "p-value"};
  return names.at(static_cast<std::size_t>(measure));
}

std::string_view Finding::verdict() const {
  if (!published) return "";
  const auto within = [&](double low, double high, bool higher_is_better) -> std::string_view {
    if (measured >= low && measured <= high) return "agrees";
    return (higher_is_better ? measured > high : measured < low) ? "better" : "worse";
  };
  const double figure = *published;
  switch (measure) {
    case Measure::success:
    case Measure::found:
      return within(figure - 5, figure + 5, true);
    case Measure::evaluations:
      return measured == figure && success == 100 ? "exact" : within(0.8 * figure, 1.2 * figure, false);
    case Measure::rank:
      return within(figure - 0.5, figure + 0.5, false);
    case Measure::p_value:
      return figure < 0.05 ? within(0, 0.05, false) : within(0.05, 1, false);
    default:
      return within(figure / 3, figure * 3, false);
  }
}

Reproduction::Reproduction(ReproductionOptions options)
    : options_(std::move(options)), workers_(resolve(options_.hardware).threads) {
  for (const std::string& name : options_.functions) find_named(catalogue(), "function", name);
  // The threads take whole runs.
  options_.hardware = resolve(options_.hardware);
  options_.hardware.threads = 1;
}

const std::vector<Score>& Reproduction::scores(const Experiment& experiment) {
  const std::string identity = fmt::format("{} {} {} {}", experiment.function, experiment.algorithm,
                                           fmt::join(experiment.changes, " "), experiment.shift);
  const std::size_t runs = options_.runs.value_or(experiment.runs);
  std::vector<Score>& scores =
      done_[fmt::format("{} {} {} {}", identity, runs, experiment.accuracy, experiment.peaks.size())];
  if (!scores.empty() || !(runs_everything() || std::ranges::count(options_.functions, experiment.function) > 0))
    return scores;
  if (options_.announce) options_.announce(experiment);
  scores.resize(runs);
  const Abandon& interrupted = options_.interrupted;
  workers_.for_each(runs, workers_.threads() > 1, [&](std::size_t run, std::size_t /*worker*/) {
    if (!interrupted()) scores[run] = attempt(experiment, seed_for(options_.seed, identity, run));
  });
  if (interrupted()) throw Interrupted{};
  return scores;
}

Score Reproduction::attempt(const Experiment& experiment, std::uint64_t seed) const {
  const Function& function = find_named(catalogue(), "function", experiment.function);
  Problem problem = make_problem({.function = experiment.function});
  if (experiment.shift > 0) {
    const double most = experiment.shift * (function.box[0].upper - function.box[0].lower);
    problem.landscape.shift =
        random_shift(problem.landscape, function.optima_in(function.dimension), {-most, most}, seed);
  }
  SearchSpec spec{.algorithm = experiment.algorithm,
                  .settings = parse_assignments(experiment.changes),
                  .budget = experiment.budget,
                  .seed = seed,
                  .preset = Preset::paper};
  spec.settings.insert(spec.settings.end(), options_.settings.begin(), options_.settings.end());
  if (experiment.peaks.empty()) {
    spec.target = function.best_in(function.dimension) + (function.maximize ? -1 : 1) * experiment.accuracy;
  }

  Score score;
  const auto look = [&](const Run& run) {
    score.observe(experiment.peaks, run.population(), function.maximize, run.evaluations());
    return true;
  };
  Watch watch{.interrupted = options_.interrupted};
  if (!experiment.peaks.empty() && !experiment.only_at_end) watch.observer = look;
  Solver solver(std::move(problem), spec, options_.hardware, watch);
  const Run& run = solver.solve();
  if (experiment.peaks.empty()) return {run.stop() == Stop::target, static_cast<double>(run.evaluations())};
  look(run);
  return score;
}

void Reproduction::note(std::string subject, Measure measure, std::optional<double> published, double measured,
                        std::span<const Score> from) {
  if (from.empty() && !runs_everything()) return;
  findings.push_back({table, std::move(subject), measure, published, measured, from.size(), success_percent(from)});
}

}  // namespace blastopt::detail
