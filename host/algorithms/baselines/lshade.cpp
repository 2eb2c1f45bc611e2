// L-SHADE (Tanabe and Fukunaga, 2014): differential evolution by current-to-pbest/1 with an archive, whose F and CR
// follow their successes, and whose population shrinks linearly as the budget is spent.
#include "host/algorithms/baselines/shade.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

class Lshade final : public Optimizer {
 public:
  Lshade(Context& context, const Settings& settings, Start start)
      : first_size_(settings.count("population")),
        length_(settings.number("evaluations")),
        pbest_share_(settings.number("p")),
        stray_rule_(stray_rule_of(settings)),
        shade_(context, start, first_size_, settings.number("archive"),
               {settings.count("memory"), {.f = 0.5, .cr = 0.5}, /*inertia=*/0}) {}

  bool ask(Batch& batch) override {
    if (static_cast<double>(spent_) >= length_) return false;
    shade_.ask(batch, pbest_share_, stray_rule_, [](Mating& /*mating*/, DrawnChoices& /*choices*/) {});
    return true;
  }

  void tell(Outcome& outcome) override {
    const std::span<const double> costs = outcome.costs();
    // A success counts by its gain. Halved, the difference of two finite costs is finite.
    shade_.tell(costs, [&](std::size_t member) { return shade_.population.costs[member] / 2 - costs[member] / 2; });
    spent_ += costs.size();
    const double left = std::max(1 - static_cast<double>(spent_) / length_, 0.0);
    shade_.shrink(fewest_to_mate +
                  static_cast<std::size_t>(std::round(left * static_cast<double>(first_size_ - fewest_to_mate))));
  }

  void serialize(Serializer& state) override {
    shade_.serialize(state);
    state.field("spent", spent_);
  }

 private:
  const std::size_t first_size_;
  const double length_;
  const double pbest_share_;
  const StrayRule stray_rule_;

  Shade shade_;
  std::uint64_t spent_ = 0;
};

}  // namespace

Algorithm lshade_algorithm() {
  return {.name = "lshade",
          .summary = "L-SHADE: adaptive differential evolution with a shrinking population",
          .revision = 3,
          .options = {{"population", "the number of members at the start", Rule::count(fewest_to_mate, 2e8),
                       "18 x dimension", [](const Scope& scope) { return 18 * scope.variables; }},
                      {"evaluations", "the length of the schedule, which ends with 4 members", Rule::count(1, 1e18),
                       "the budget", [](const Scope& scope) { return std::max(scope.budget, 1.0); }},
                      {"memory", "the number of pairs of F and CR that it remembers", Rule::count(1, 1e6), "6"},
                      {"p", "the share of the members, from the best down, that guide the others", {0, 1}, "0.11"},
                      {"archive", "the size of the archive, for each member", {0, 10}, "2.6"},
                      stray_option("midpoint")},
          .batch_option = "population",
          .make = make_optimizer<Lshade>,
          .draws_on_cpu = [](const Settings& /*settings*/) { return true; }};
}

}  // namespace blastopt::detail
