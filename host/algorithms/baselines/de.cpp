// Differential evolution (Storn and Price, 1997) as an optimiser. A whole generation is made before any of it is
// judged, as in the paper.
#include "host/algorithms/baselines/evolution.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

class DifferentialEvolution final : public Optimizer {
 public:
  DifferentialEvolution(Context& context, const Settings& settings, Start start)
      : context_(context),
        population_(context, start, settings.count("population")),
        update_{settings.choice("strategy") == "best1bin", settings.number("f"), settings.number("cr"),
                stray_rule_of(settings)} {}

  bool ask(Batch& batch) override {
    if (population_.is_lost()) {
      population_.scatter();
    } else {
      const auto best = static_cast<std::uint32_t>(population_.best().index);
      const auto dimension = static_cast<std::uint32_t>(context_.box.dimension());
      breed(context_, population_.next_generation(), update_.stray_rule, matings_,
            [&, size = population_.size()](std::uint32_t member, DrawnChoices choices) {
              return update_.mating_of(member, size, best, dimension, choices);
            });
    }
    population_.ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override { population_.keep_better(outcome.costs()); }
  void serialize(Serializer& state) override { population_.serialize(state, population_.size()); }
  std::optional<Lent> lend() override { return population_.lend(&update_); }

 private:
  Context& context_;
  Population population_;
  DeUpdate update_;
  std::vector<Mating> matings_;
};

}  // namespace

Algorithm de_algorithm() {
  return {.name = "de",
          .summary = "Differential evolution, with binomial crossover",
          .revision = 3,
          .options = {{"population", "the number of members", Rule::count(fewest_to_mate, 1e8), "10 x dimension",
                       [](const Scope& scope) { return 10 * scope.variables; }},
                      {"strategy", "the mutant starts from a random member, or from the best",
                       Rule::one_of({"rand1bin", "best1bin"}), "rand1bin"},
                      {"f", "the weight of the difference", {0, 2}, "0.5"},
                      {"cr", "the chance that a coordinate comes from the mutant", {0, 1}, "0.9"},
                      stray_option("redraw")},
          .batch_option = "population",
          .make = make_optimizer<DifferentialEvolution>};
}

}  // namespace blastopt::detail
