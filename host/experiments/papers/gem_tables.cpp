// The GEM paper's experiments and published figures.
#include <cmath>

#include "host/experiments/papers/reproduction.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

void table_3(Reproduction& reproduction) {
  for (const auto& [name, published] : {std::pair{"gem/de-jong", 746},
                                        {"gem/goldstein-price", 701},
                                        {"gem/branin", 689},
                                        {"gem/martin-gaddy", 258},
                                        {"gem/rosenbrock-a", 572},
                                        {"gem/rosenbrock-b", 2289},
                                        {"gem/rosenbrock-4", 82188},
                                        {"gem/sphere", 423}}) {
    const double size = std::abs(find_named(catalogue(), "function", name).best);
    const auto& scores =
        reproduction.scores({.function = name, .runs = 100, .accuracy = 1e-3 * (size > 0 ? std::min(size, 1.0) : 1)});
    reproduction.note(name, Measure::evaluations, published, mean_evaluations_to_success(scores), scores);
    reproduction.note(name, Measure::success, 100, success_percent(scores), scores);
  }
}

void schwefel(Reproduction& reproduction) {
  for (const auto& [accuracy, published] : {std::pair{0.5, 28600}, {0.05, 41400}}) {
    const auto& scores = reproduction.scores({.function = "gem/schwefel", .runs = 20, .accuracy = accuracy});
    reproduction.note(fmt::format("gem/schwefel to {}", accuracy), Measure::evaluations, published,
                      mean_evaluations_to_success(scores), scores);
  }
}

void rastrigin(Reproduction& reproduction) {
  struct Set {
    char name;
    std::vector<std::string> changes;
    double published;
  };
  const std::vector<Set> sets = {
      {'a', {}, 100},
      {'b', {"shrapnel=25", "m_min=0.3"}, 100},
      {'c', {"grenades=1", "shrapnel=10", "territory=1", "reduction=500", "m_min=0.7", "tw=0.6"}, 80}};
  for (const double shift : {0.0, 0.4}) {
    for (const Set& set : sets) {
      // Every other minimum lies above 0.99.
      const auto& scores = reproduction.scores(
          {.function = "gem/rastrigin", .runs = 20, .changes = set.changes, .shift = shift, .accuracy = 0.5});
      reproduction.note(fmt::format("gem/rastrigin {}{}", set.name, shift > 0 ? ", shifted" : ""), Measure::success,
                        set.published, success_percent(scores), scores);
    }
  }
}

/// A minimum is found if a grenade ends within `radius` of it and 1e-3 of its value.
const std::vector<Score>& final_grenades(Reproduction& reproduction, const std::string& name, double radius) {
  Experiment experiment{.function = name, .runs = 20, .only_at_end = true};
  for (const Optimum& optimum : known_optima(find_named(catalogue(), "function", name), SIZE_MAX)) {
    experiment.peaks.push_back({optimum, radius, 1e-3});
  }
  return reproduction.scores(experiment);
}

void note_share(Reproduction& reproduction, const std::string& name, double published) {
  const auto& scores = final_grenades(reproduction, name, 0.2);
  reproduction.note(name, Measure::found, published, percent_of_peaks_found(scores), scores);
}

void table_8(Reproduction& reproduction) {
  note_share(reproduction, "gem/six-hump-camel", 100);
  note_share(reproduction, "gem/himmelblau", 100);
  const auto& scores = final_grenades(reproduction, "gem/himmelblau", 0.2);
  reproduction.note("gem/himmelblau", Measure::value_error, 2.6e-11, mean_shortfall(scores), scores);
  note_share(reproduction, "gem/hansen", 98.3);
  note_share(reproduction, "gem/shubert", 96.7);
}

void table_9(Reproduction& reproduction) { note_share(reproduction, "gem/extended-hansen", 93.9); }

void table_10(Reproduction& reproduction) {
  const auto& scores = final_grenades(reproduction, "gem/schwefel-2", 10);
  std::size_t first = 0;
  // Mirror images are taken together.
  for (const auto& [count, published] : {std::pair{1, 100.0},
                                         {2, 100},
                                         {2, 97.5},
                                         {1, 100},
                                         {2, 45},
                                         {2, 40},
                                         {2, 42.5},
                                         {2, 0},
                                         {2, 17.5},
                                         {2, 0},
                                         {2, 5}}) {
    reproduction.note(
        count == 1 ? fmt::format("minimum {}", first + 1) : fmt::format("minima {} and {}", first + 1, first + 2),
        Measure::found, published, percent_of_peaks_found(scores, first, count), scores);
    first += count;
  }
}

}  // namespace

std::vector<PaperTable> gem_tables() {
  return {{"3", "Evaluations to the optimum", table_3},
          {"schwefel", "Schwefel's function in 6 dimensions", schwefel},
          {"rastrigin", "Rastrigin's function in 50 dimensions", rastrigin},
          {"8", "All global minima", table_8},
          {"9", "All global minima, crowded in a corner", table_9},
          {"10", "The best local minima of Schwefel's function", table_10}};
}

}  // namespace blastopt::detail
