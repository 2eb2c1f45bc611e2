// CMA-ES with restarts, after Hansen's BIPOP (2009). Wide descents with a growing population, which see through
// ripples, take turns with small and narrow ones, which try many basins.
#include <algorithm>

#include "host/algorithms/cmaes/cmaes.hpp"
#include "host/algorithms/cmaes/descent.hpp"
#include "host/algorithms/registry.hpp"
#include "host/support/errors.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// The matrix and its factor then take 270 MB.
constexpr std::size_t most_for_full_covariance = 4096;

// A wide population starts again from the first when it passes either of these, so that memory stays bounded however
// long the run.
constexpr double most_growth = 256;
constexpr double most_coordinates_in_a_generation = 4e6;

/// A small descent's first step is log-uniform down to this share of a wide one's, as in BIPOP.
constexpr double narrowest_restart = 0.01;
/// A wide descent starts this share of the way from a random point to the middle, so in the middle 80% of the box.
/// Against a wall, half of its points would only mirror the others.
constexpr double pull_to_the_middle = 0.2;
/// As in Descent::cannot_reach. It is long, because a restart that is given up wrongly has wasted all its work.
constexpr double restart_patience = 1000;

class Cmaes final : public Optimizer {
 public:
  Cmaes(Context& context, const Settings& settings, Start start, std::size_t multiple = 1)
      : context_(context),
        start_(start),
        multiple_(multiple),
        first_population_(settings.number("population")),
        growth_(settings.number("growth")),
        step_(settings.number("step")),
        small_share_(settings.number("small_share")),
        diagonal_(settings.choice("covariance") == "diagonal"),
        wide_population_(first_population_) {
    require_memory_for(context, {{}, step_, settings.count("population"), diagonal_});
  }

  bool ask(Batch& batch) override {
    if (!descent_) descent_.emplace(context_, next_launch());
    if (descent_->ask(batch) && wide_spent_ == 0 && !start_.empty())
      batch.groups.insert(batch.groups.begin(), Group::points(1, start_.data()));
    return true;
  }

  void tell(Outcome& outcome) override {
    if (!descent_) return;
    const std::span<const double> costs = outcome.costs().last(descent_->population());
    (small_ ? small_spent_ : wide_spent_) += static_cast<double>(costs.size());
    descent_->tell(costs, /*penalise_overshoot=*/true);
    if (descent_->converged() || descent_->stuck() ||
        descent_->cannot_reach(context_.standing.best.cost(), restart_patience))
      descent_.reset();
  }

  void serialize(Serializer& state) override {
    Descent::serialize(state, context_, descent_);
    state.field("wide population", wide_population_);
    state.field("wide spent", wide_spent_);
    state.field("small spent", small_spent_);
    state.field("small", small_);
    state.require(wide_population_ >= first_population_ && wide_population_ <= largest_population(), "population");
  }

 private:
  [[nodiscard]] double largest_population() const {
    const double fits = most_coordinates_in_a_generation / static_cast<double>(context_.box.dimension());
    return std::max(first_population_, std::min(most_growth * first_population_, fits));
  }

  Launch next_launch() {
    const bool first = wide_spent_ == 0;
    Launch launch{{random_point(context_)}, step_, 0, diagonal_};
    small_ = small_spent_ < small_share_ * (small_spent_ + wide_spent_);
    if (!first && !small_) wide_population_ *= growth_;
    if (wide_population_ > largest_population()) wide_population_ = first_population_;
    double population = wide_population_;
    if (small_) {
      RandomGenerator random(context_.keys.next());
      // BIPOP's rule: the square of a uniform variate, on a logarithmic scale, favours the smaller populations.
      const double share = random.uniform();
      population = first_population_ * portable_exp(share * share * portable_log(wide_population_ / first_population_));
      launch.sigma *= portable_exp(portable_log(narrowest_restart) * random.uniform());
    } else if (first && !start_.empty()) {
      launch.from.x.assign(start_.begin(), start_.end());
    } else {
      for (const std::size_t d : context_.box.free)
        launch.from.x[d] += pull_to_the_middle * (context_.box.lower[d] + context_.box.width(d) / 2 - launch.from.x[d]);
    }
    launch.population = round_up(static_cast<std::size_t>(std::round(population)), multiple_);
    return launch;
  }

  Context& context_;
  const Start start_;
  const std::size_t multiple_;
  const double first_population_;
  const double growth_;
  const double step_;
  const double small_share_;
  const bool diagonal_;

  std::optional<Descent> descent_;
  double wide_population_;
  double wide_spent_ = 0;
  double small_spent_ = 0;
  bool small_ = false;
};

void check(const Settings& settings) {
  if (settings.choice("covariance") == "diagonal" || settings.variables() <= most_for_full_covariance) return;
  refuse("covariance is full, for {} variables; the limit for that is {}", settings.variables(),
         most_for_full_covariance);
}

}  // namespace

std::unique_ptr<Optimizer> make_cmaes(Context& context, const Settings& settings, Start start, std::size_t multiple) {
  return std::make_unique<Cmaes>(context, settings, start, multiple);
}

Algorithm cmaes_algorithm() {
  return {.name = "cmaes",
          .summary = "CMA-ES with restarts; indifferent to rotation and scaling",
          .revision = 5,
          .options = {{"population", "the points in a generation, at first", Rule::count(2, largest_descent_population),
                       "4 + 3 ln(dimension)",
                       [](const Scope& scope) {
                         return static_cast<double>(default_population(scope.settings.variables()));
                       }},
                      {"growth", "the factor by which a wide restart enlarges the population", {1, 16}, "2"},
                      {"step", "a wide descent's first standard deviation, in box widths", {1e-15, 1}, "0.2"},
                      {"small_share", "the share of the budget for small, narrow restarts", {0, 1}, "0.25"},
                      {"covariance", "learn how variables depend on one another, or only their scales",
                       Rule::one_of({"full", "diagonal"}), "diagonal above 100 variables",
                       [](const Scope& scope) { return scope.variables > most_fully_covaried ? 1.0 : 0.0; }}},
          .batch_option = "population",
          .make = make_optimizer<Cmaes>,
          .check = check};
}

}  // namespace blastopt::detail
