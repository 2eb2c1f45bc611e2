// Big Bang-Big Crunch (Erol and Eksin, 2006): Gaussian bangs around a centre, with a spread that falls as 1/k
// in generation k. That is equation 1 of the paper on coordinate scans, and the crunch by mass is its equation 2.
#include <algorithm>
#include <cmath>

#include "host/algorithms/registry.hpp"
#include "host/support/errors.hpp"
#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

class BigBang final : public Optimizer {
 public:
  BigBang(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        population_(settings.count("population")),
        explosion_(settings.number("explosion")),
        by_mass_(settings.choice("crunch") == "mass") {
    if (by_mass_) require_memory(24 * static_cast<double>(population_), fmt::format("a population of {}", population_));
  }

  bool ask(Batch& batch) override {
    std::size_t count = population_;
    if (!started_ && !start_.empty()) {
      centre_.assign(start_.begin(), start_.end());
      bangs_ = 1;
      batch.groups.push_back(Group::points(1, centre_.data()));
      --count;
    }
    const Key key = context_.keys.next();
    const Group group = bangs_ == 0 ? Group::uniform(count, key)
                                    : Group::bang(count, key, centre_.data(), explosion_ / static_cast<double>(bangs_));
    if (group.count > 0) batch.groups.push_back(group);
    batch.wants_every_cost = by_mass_;
    started_ = true;
    bang_ = group;
    return true;
  }

  void tell(Outcome& outcome) override {
    // A tie moves the best point too, which carries it across plateaus.
    if (outcome.best_cost() <= best_.cost) {
      best_.x = outcome.winner();
      best_.cost = outcome.best_cost();
    }
    // Until a finite cost turns up there is nothing to close in on.
    if (best_.cost == infinity) {
      bangs_ = 0;
      return;
    }
    if (by_mass_ && bang_.count > 0) {
      centre_ = centre_of_mass(outcome.costs().last(bang_.count));
    } else if (outcome.best_cost() == best_.cost) {
      centre_ = best_.x;
    }
    ++bangs_;
  }

  void serialize(Serializer& state) override {
    state.field("started", started_);
    state.field("bangs", bangs_);
    serialize_points(state, "centre", centre_, context_.box, 1);
    serialize_points(state, "elite", best_.x, context_.box, 1);
    state.field("elite cost", best_.cost);
    state.require((bangs_ == 0 || !centre_.empty()) && (best_.cost == infinity || !best_.x.empty()), "centre");
  }

 private:
  /// Of the bang and the best point so far. The paper weighs by the value itself, which suits neither minimising nor
  /// negative values; these weights depend on neither the offset nor the scale of the values.
  std::vector<double> centre_of_mass(std::span<const double> costs) {
    constexpr double sharpness = 10;  // An average point weighs about a tenth of the best.
    // Halved, so that the difference of two finite costs is finite.
    const auto excess = [&](double cost) {
      return cost < incomparable_to(best_.cost) ? cost / 2 - best_.cost / 2 : infinity;
    };
    double mean = 0;
    for (const double cost : costs)
      mean += excess(cost) < infinity ? excess(cost) / static_cast<double>(costs.size()) : 0;
    std::vector<double> weights;
    double total = 1;
    for (const double cost : costs) {
      total += weights.emplace_back(excess(cost) > 0 ? 1 / (1 + sharpness * (excess(cost) / mean)) : 1);
    }
    std::vector<double> centre(context_.box.dimension());
    context_.evaluator.engine().weighted_sum(bang_, weights, centre);
    for (std::size_t d = 0; d < centre.size(); ++d) {
      centre[d] = std::clamp((centre[d] + best_.x[d]) / total, context_.box.lower[d], context_.box.upper[d]);
    }
    return centre;
  }

  Context& context_;
  const Start start_;
  const std::size_t population_;
  const double explosion_;
  const bool by_mass_;

  bool started_ = false;
  Candidate best_;
  std::vector<double> centre_;
  std::uint64_t bangs_ = 0;
  Group bang_;
};

/// A step's length grows as the root of the dimension, and a short run must start small to end small. The largest, 5
/// widths, is what fits the paper's tables, which go up to about 30 variables.
double default_explosion(const Scope& scope) {
  const double generations = scope.budget / scope.settings.number("population");
  return std::clamp(generations / 1000, 0.5, 5.0) * std::min(1.0, std::sqrt(30 / scope.variables));
}

}  // namespace

Algorithm bbbc_algorithm() {
  return {.name = "bbbc",
          .summary = "Big Bang-Big Crunch",
          .revision = 2,
          .options = {{"population", "the points in a bang", Rule::count(1, 1e9), "15"},
                      {"explosion",
                       "the first bang's standard deviation, in box widths",
                       {1e-12, 1e3},
                       "generations / 1000, from 0.5 to 5, times sqrt(30 / dimension) above 30",
                       default_explosion},
                      {"crunch", "the next centre: the best point, or the centre of mass",
                       Rule::one_of({"best", "mass"}), "best"}},
          .batch_option = "population",
          .make = make_optimizer<BigBang>};
}

}  // namespace blastopt::detail
