// Big Bang-Big Crunch as an optimiser. Its rules are in kernels/updates/big_bang.hpp.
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
        update_{settings.count("population"), settings.number("explosion"), settings.choice("crunch") == "mass"} {
    if (update_.by_mass)
      require_memory(24 * static_cast<double>(update_.population),
                     fmt::format("a population of {}", update_.population));
  }

  bool ask(Batch& batch) override {
    std::size_t count = update_.population;
    if (!started_ && !start_.empty()) {
      centre_.assign(start_.begin(), start_.end());
      update_.bangs = 1;
      batch.groups.push_back(Group::points(1, centre_.data()));
      --count;
    }
    bang_ = update_.bang(count, context_.keys.next(), centre_.data());
    if (bang_.count > 0) batch.groups.push_back(bang_);
    batch.wants_every_cost = update_.by_mass;
    started_ = true;
    return true;
  }

  void tell(Outcome& outcome) override {
    const bool new_elite = update_.end_generation(outcome.best_cost());
    if (new_elite) elite_ = outcome.winner();
    if (update_.bangs == 0) return;
    if (update_.by_mass && bang_.count > 0) {
      centre_ = centre_of_mass(outcome.costs().last(bang_.count));
    } else if (new_elite) {
      centre_ = elite_;
    }
  }

  void serialize(Serializer& state) override {
    state.field("started", started_);
    state.field("bangs", update_.bangs);
    serialize_points(state, "centre", centre_, context_.box, 1);
    serialize_points(state, "elite", elite_, context_.box, 1);
    state.field("elite cost", update_.elite_cost);
    state.require((update_.bangs == 0 || !centre_.empty()) && (update_.elite_cost == infinity || !elite_.empty()),
                  "centre");
  }

  std::optional<Lent> lend() override {
    if (update_.bangs == 0 || update_.elite_cost >= infeasible_cost) return std::nullopt;
    return Lent{.update = &update_, .batch = update_.population, .points = centre_, .elite = elite_};
  }

 private:
  /// Of the bang and the elite.
  std::vector<double> centre_of_mass(std::span<const double> costs) {
    std::vector<double> masses(costs.size());
    const double total = update_.weigh(costs.data(), costs.size(), masses.data());
    const SearchBox& box = context_.box;
    std::vector<double> centre(box.dimension());
    context_.engine_for(costs.size() * box.dimension()).weighted_sum(bang_, masses, centre);
    for (std::size_t d = 0; d < centre.size(); ++d)
      centre[d] = BigBangUpdate::centre_of_mass(centre[d], elite_[d], total, box.lower[d], box.upper[d]);
    return centre;
  }

  Context& context_;
  const Start start_;

  BigBangUpdate update_;
  bool started_ = false;
  std::vector<double> elite_;
  std::vector<double> centre_;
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
          .revision = 5,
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
