// CMA-ES with restarts. Wide descents with a growing population, which see through ripples, take turns with small and
// narrow ones, which try many basins.
#include <algorithm>

#include "host/algorithms/cmaes/strategy.hpp"
#include "host/algorithms/registry.hpp"
#include "host/support/errors.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t most_for_full_covariance = 4096;

class Cmaes final : public Optimizer {
 public:
  Cmaes(Context& context, const Settings& settings)
      : context_(context),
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
    if (descent_->ask(batch) && wide_spent_ == 0 && !context_.start.empty())
      batch.groups.insert(batch.groups.begin(), Group::points(1, context_.start.data()));
    return true;
  }

  void tell(Outcome& outcome) override {
    if (!descent_) return;
    const std::span<const double> costs = outcome.costs().last(descent_->population());
    (small_ ? small_spent_ : wide_spent_) += static_cast<double>(costs.size());
    descent_->tell(costs, /*shun_walls=*/true);
    if (descent_->converged() || descent_->stuck() || descent_->cannot_reach(context_.standing.best_cost, 1000))
      descent_.reset();
  }

  void keep(Archive& archive) override {
    Strategy::keep(archive, context_, descent_);
    archive.keep("wide population", wide_population_);
    archive.keep("wide spent", wide_spent_);
    archive.keep("small spent", small_spent_);
    archive.keep("small", small_);
    archive.require(wide_population_ >= first_population_ && wide_population_ <= largest_population(), "population");
  }

 private:
  /// Past this it starts again from the first, so that memory stays bounded however long the run.
  [[nodiscard]] double largest_population() const {
    const double fits = 4e6 / static_cast<double>(context_.dimension());
    return std::max(first_population_, std::min(256 * first_population_, fits));
  }

  Launch next_launch() {
    const bool first = wide_spent_ == 0;
    Launch launch{{context_.random_point()}, step_, 0, diagonal_};
    small_ = small_spent_ < small_share_ * (small_spent_ + wide_spent_);
    if (!first && !small_) wide_population_ *= growth_;
    if (wide_population_ > largest_population()) wide_population_ = first_population_;
    double population = wide_population_;
    if (small_) {
      RandomGenerator random(context_.fresh_key());
      const double share = random.uniform();
      population = first_population_ * portable_exp(share * share * portable_log(wide_population_ / first_population_));
      launch.step *= portable_exp(portable_log(0.01) * random.uniform());
    } else if (first && !context_.start.empty()) {
      launch.from.x = context_.start;
    } else {
      // Against a wall, half of a wide cloud would only mirror the other.
      for (const std::size_t d : context_.free)
        launch.from.x[d] += 0.2 * (context_.lower[d] + context_.width(d) / 2 - launch.from.x[d]);
    }
    launch.population = static_cast<std::size_t>(std::round(population));
    return launch;
  }

  Context& context_;
  const double first_population_;
  const double growth_;
  const double step_;
  const double small_share_;
  const bool diagonal_;

  std::optional<Strategy> descent_;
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

Algorithm cmaes_algorithm() {
  return {.name = "cmaes",
          .summary = "CMA-ES with restarts; indifferent to rotation and scaling",
          .options = {{"population", "the points in a generation, at first", Rule::count(2, most_offspring),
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
