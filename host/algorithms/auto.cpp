// The default. For the best point it divides the budget between CMA-ES and GEM, by which of them has found the better
// one, and polishes what GEM finds.
#include "host/algorithms/cmaes/cmaes.hpp"
#include "host/algorithms/peaks/search.hpp"
#include "host/algorithms/polish.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

// The constants here were tuned on COCO's bbob and on Rastrigin; docs/quality.md has the results.

/// Beyond this many variables CMA-ES hardly moves within any budget that there is time for.
constexpr std::size_t most_for_cmaes = 2000;

// Evaluations for each variable.
constexpr std::uint64_t reserve_to_polish = 150;  ///< Kept to the end, so that GEM's last point can be polished.
constexpr std::uint64_t gem_schedule = 1000;      ///< One run of GEM, short enough that there is time for several.
constexpr double cmaes_head_start = 100;  ///< CMA-ES is not judged until it has had this long to learn its steps.

// GEM's share of the evaluations. The one that trails keeps a little, as it may yet find a better basin.
constexpr double share_when_behind = 0.1;
constexpr double share_when_ahead_early = 0.3;  ///< During CMA-ES's head start.
constexpr double share_when_ahead = 0.85;
constexpr double share_when_ahead_in_many_variables = 0.99;  ///< There CMA-ES is diagonal, and seldom catches up.
constexpr double share_when_retrying = 0.7;  ///< From its own polished point, which is often one basin short.

constexpr std::size_t largest_batch = 4096;
/// While workers would be busy for this share of the time, batches stay small, which gets more from each evaluation.
constexpr double busy_enough = 0.75;

/// The points in an algorithm's batches, by default.
std::size_t usual_batch(const Algorithm& algorithm, const Landscape& landscape) {
  return Settings(algorithm.name, algorithm.options, {}, landscape, 1, Goal::best).count(algorithm.batch_option);
}

/// An algorithm's defaults for a budget, with batches that are a multiple of `batch`.
Settings defaults_of(std::string_view name, const Context& context, std::uint64_t budget, std::size_t batch) {
  const Algorithm& algorithm = algorithm_for(name);
  const Landscape& landscape = context.evaluator.landscape();
  const Assignments size = algorithm.for_batches_of(round_up(usual_batch(algorithm, landscape), batch));
  return {name, algorithm.options, size, landscape, budget, Goal::best};
}

std::unique_ptr<Optimizer> default_gem(Context& context, std::uint64_t budget, std::size_t batch, Start start) {
  return algorithm_for("gem").make(context, defaults_of("gem", context, budget, batch), start);
}

class Portfolio final : public Optimizer {
 public:
  Portfolio(Context& context, std::size_t batch, Start start)
      : context_(context),
        batch_(batch),
        few_variables_(context.box.free.size() <= most_fully_covaried),
        reserve_(std::min(left() / 3, reserve_to_polish * context.box.free.size())),
        schedule_(std::min(left() - reserve_, few_variables_ ? gem_schedule * context.box.free.size() : left())),
        cmaes_(make_cmaes(context, defaults_of("cmaes", context, left(), batch), start, batch)),
        gems_start_(start.begin(), start.end()) {
    start_gem();
  }

  bool ask(Batch& batch) override {
    left_before_ = left();
    if (gem_leads_ && left() <= reserve_) begin_polish();
    if (polish_) {
      polish_->ask(batch);
    } else if (!gems_turn(left())) {
      cmaes_->ask(batch);
    } else if (!gem_->ask(batch)) {
      // GEM builds on its own success, and otherwise starts afresh.
      gem_retries_ = gem_leads_;
      context_.standing.best.take_copy();
      gems_start_ = gem_leads_ ? context_.standing.best.point() : std::vector<double>{};
      if (gem_leads_) begin_polish();
      start_gem();
    }
    return true;
  }

  void tell(Outcome& outcome) override {
    const bool improved = outcome.best_cost() < std::exchange(best_cost_, context_.standing.best.cost());
    if (polish_) {
      polish_->tell(outcome.costs());
      if (polish_->converged() || polish_->stuck()) polish_.reset();
      return;
    }
    const bool gems = gems_turn(left_before_);
    (gems ? gem_ : cmaes_)->tell(outcome);
    if (improved) gem_leads_ = gems;
    if (improved && !gems) gem_retries_ = false;
    const auto spent = static_cast<double>(left_before_ - left());
    cmaes_spent_ += gems ? 0 : spent;
    gems_credit_ += spent * (gems_share() - (gems ? 1 : 0));
  }

  void serialize(Serializer& state) override {
    state.within("cmaes", [&] { cmaes_->serialize(state); });
    serialize_points(state, "start", gems_start_, context_.box, 1);
    if (state.restoring()) start_gem();
    state.within("gem", [&] { gem_->serialize(state); });
    state.within("polish", [&] { Descent::serialize(state, context_, polish_); });
    state.field("cmaes spent", cmaes_spent_);
    state.field("credit", gems_credit_);
    state.field("gem leads", gem_leads_);
    state.field("gem retries", gem_retries_);
    best_cost_ = context_.standing.best.cost();
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return gem_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return {}; }

 private:
  [[nodiscard]] std::uint64_t left() const { return context_.standing.evaluations_left(); }
  [[nodiscard]] bool gems_turn(std::uint64_t evaluations_left) const {
    return gems_credit_ > 0 && evaluations_left > reserve_;
  }

  [[nodiscard]] double gems_share() const {
    if (!gem_leads_) return gem_retries_ ? share_when_retrying : share_when_behind;
    if (cmaes_spent_ < cmaes_head_start * static_cast<double>(context_.box.free.size())) return share_when_ahead_early;
    return few_variables_ ? share_when_ahead : share_when_ahead_in_many_variables;
  }

  void start_gem() { gem_ = default_gem(context_, schedule_, batch_, gems_start_); }

  void begin_polish() {
    Launch launch = polishing(context_.standing.best.candidate(), Goal::best);
    launch.population = round_up(default_population(context_.box.free.size()), batch_);
    polish_.emplace(context_, std::move(launch));
    gem_leads_ = false;
  }

  Context& context_;
  const std::size_t batch_;
  const bool few_variables_;
  const std::uint64_t reserve_;   ///< The last evaluations, which go to polishing or to CMA-ES.
  const std::uint64_t schedule_;  ///< The evaluations in one run of GEM.

  std::unique_ptr<Optimizer> cmaes_;
  std::vector<double> gems_start_;
  std::unique_ptr<Optimizer> gem_;
  std::optional<Descent> polish_;
  double cmaes_spent_ = 0;
  double gems_credit_ = 0;    ///< The evaluations by which it is short of its share.
  bool gem_leads_ = false;    ///< Whether the best point is GEM's, and not yet polished.
  bool gem_retries_ = false;  ///< Whether it was, and GEM is trying once more from there.
  double best_cost_ = infinity;
  std::uint64_t left_before_ = 0;
};

std::unique_ptr<Optimizer> make_auto(Context& context, const Settings& settings, Start start) {
  const std::size_t batch = settings.count(batch_setting);
  if (settings.goal() == Goal::peaks) return make_peak_search(context, batch, start);
  if (settings.variables() > most_for_cmaes)
    return default_gem(context, context.standing.evaluations_left(), batch, start);
  return std::make_unique<Portfolio>(context, batch, start);
}

}  // namespace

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
          .summary = "the default: CMA-ES and GEM by their progress, or for peaks a descent into each basin",
          .revision = 3,
          .options = {{batch_setting, "the points that can be evaluated at once; batches grow to suit",
                       Rule::count(1, largest_batch), "1; the workers, if they would be left idle",
                       [](const Scope& /*scope*/) { return 1.0; }}},
          .batch_option = {},
          .make = make_auto,
          .tie = TieRule{.share = 1e-8, .ceiling = 1e-4},  // Its descents converge, so true ties come out close.
          .scan = {},
          .polishes = true};
}

}  // namespace blastopt::detail
