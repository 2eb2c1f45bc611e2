// The KGSA paper's experiments and published figures.
#include <cmath>

#include "host/experiments/papers/reproduction.hpp"
#include "host/support/errors.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

enum class Wanted : std::uint8_t { global, all };

/// A peak is found by an agent within 1% of its value, and within half the way to the nearest other peak.
Experiment experiment_on(int number, Wanted wanted, std::size_t runs) {
  Experiment experiment{.function = fmt::format("kgsa/f{}", number), .runs = runs};
  const Function& function = find_named(catalogue(), "function", experiment.function);
  const std::vector<Optimum> optima = known_optima(function, SIZE_MAX);
  for (const Optimum& optimum :
       std::span(optima).first(wanted == Wanted::all ? optima.size() : function.optima.size())) {
    double apart = infinity;
    for (const Optimum& other : optima) {
      if (&other != &optimum) apart = std::min(apart, std::sqrt(squared_distance(other.x, optimum.x)));
    }
    experiment.peaks.push_back({optimum, apart / 2, 0.01 * std::abs(optimum.f)});
  }
  return experiment;
}

Experiment resized(Experiment experiment, std::uint64_t population, std::uint64_t generations, int period) {
  experiment.changes = {fmt::format("population={}", population), fmt::format("generations={}", generations),
                        fmt::format("period={}", period)};
  experiment.budget = population * generations;
  return experiment;
}

void note_success(Reproduction& reproduction, const Experiment& experiment, std::string_view remark = "",
                  std::optional<double> published = 100) {
  const auto& scores = reproduction.scores(experiment);
  reproduction.note(experiment.function + std::string(remark), Measure::success, published, success_percent(scores),
                    scores);
}

/// Restarting at every generation leaves elitism and fresh samples, and nothing ever moves.
void note_control(Reproduction& reproduction, Experiment experiment) {
  experiment.changes.emplace_back("period=1");
  note_success(reproduction, experiment, ", gravity off", std::nullopt);
}

void note_evaluations(Reproduction& reproduction, const Experiment& experiment, double published) {
  const auto& scores = reproduction.scores(experiment);
  reproduction.note(experiment.function, Measure::evaluations, published, mean_evaluations_to_success(scores), scores);
}

void note_error(Reproduction& reproduction, const Experiment& experiment, double published,
                std::string_view remark = "") {
  const auto& scores = reproduction.scores(experiment);
  reproduction.note(experiment.function + std::string(remark), Measure::position_error, published,
                    position_error(scores), scores);
}

void table_1(Reproduction& reproduction) {
  for (int number = 1; number <= 12; ++number) {
    note_success(reproduction, experiment_on(number, Wanted::global, 50));
    note_control(reproduction, experiment_on(number, Wanted::global, 50));
  }
}

void table_3a(Reproduction& reproduction) {
  int number = 0;
  for (const double published : {214, 105, 263, 130, 864, 304, 290, 557, 230, 3119, 33344, 12480}) {
    note_evaluations(reproduction, experiment_on(++number, Wanted::global, 50), published);
  }
}

Experiment sized(int number, std::uint64_t population, std::string_view initialisation) {
  Experiment experiment = resized(experiment_on(number, Wanted::all, 30), population, 120, 15);
  experiment.changes.push_back(fmt::format("initialisation={}", initialisation));
  return experiment;
}

void population_sizes(Reproduction& reproduction, std::string_view initialisation) {
  for (int number = 1; number <= 5; ++number) {
    for (const int population : {75, 50, 35, 20}) {
      note_success(reproduction, sized(number, population, initialisation), fmt::format(", N = {}", population));
    }
  }
}

void table_5(Reproduction& reproduction) {
  int number = 0;
  for (const auto& [uniform, partition] :
       {std::pair{1.75e-6, 1.78e-6}, {4.96e-7, 2.75e-7}, {2.41e-6, 2.35e-6}, {6.87e-7, 5.34e-7}, {3.59e-3, 4.29e-3}}) {
    note_error(reproduction, sized(++number, 20, "uniform"), uniform, ", uniform");
    note_error(reproduction, sized(number, 20, "partition"), partition, ", partition");
  }
}

void table_6(Reproduction& reproduction) {
  for (int number = 1; number <= 5; ++number) note_success(reproduction, experiment_on(number, Wanted::all, 30));
}

void table_7(Reproduction& reproduction) {
  int number = 0;
  for (const double published : {208, 211, 286, 272, 897})
    note_evaluations(reproduction, experiment_on(++number, Wanted::all, 30), published);
}

/// Table 9 repeats Table 8 without its success rates.
void all_peaks(Reproduction& reproduction, bool with_success) {
  struct Row {
    int number, population, generations, period;
    double evaluations, error;
  };
  for (const Row& row :
       {Row{6, 15, 180, 90, 413, 1.02e-4}, Row{7, 8, 700, 70, 267, 5.12e-6}, Row{8, 30, 120, 60, 873, 6.51e-5},
        Row{9, 15, 350, 50, 1097, 7.29e-5}, Row{10, 80, 250, 50, 11318, 4.51e-2}}) {
    const Experiment experiment =
        resized(experiment_on(row.number, Wanted::all, 50), row.population, row.generations, row.period);
    if (with_success) note_success(reproduction, experiment);
    note_evaluations(reproduction, experiment, row.evaluations);
    note_error(reproduction, experiment, row.error);
  }
}

void constrained_problems(Reproduction& reproduction) {
  int number = 12;
  for (const auto& [evaluations, error] : {std::pair{92, 6.04e-5}, {1395, 5.79e-3}, {480, 3.37e-4}}) {
    const Experiment experiment = experiment_on(++number, Wanted::global, 50);
    note_success(reproduction, experiment);
    note_control(reproduction, experiment);
    note_evaluations(reproduction, experiment, evaluations);
    note_error(reproduction, experiment, error);
  }
}

void table_8a(Reproduction& reproduction) {
  for (int number = 1; number <= 5; ++number) {
    for (const auto& [period, on_f5] : {std::pair{10, 96}, {15, 100}, {20, 100}, {30, 100}, {40, 98}, {60, 94}}) {
      note_success(reproduction, resized(experiment_on(number, Wanted::all, 50), 20, 120, period),
                   fmt::format(", Tl = {}", period), number == 5 ? on_f5 : 100);
    }
  }
}

}  // namespace

std::vector<PaperTable> kgsa_tables() {
  return {{"1", "All global peaks", table_1},
          {"3A", "Evaluations to find them", table_3a},
          {"3", "All peaks, from a uniform start",
           [](Reproduction& reproduction) { population_sizes(reproduction, "uniform"); }},
          {"4", "All peaks, from a partition",
           [](Reproduction& reproduction) { population_sizes(reproduction, "partition"); }},
          {"5", "Position error with 20 agents", table_5},
          {"6", "All peaks of F1 to F5", table_6},
          {"7", "Evaluations to find them", table_7},
          {"8", "All peaks of F6 to F10", [](Reproduction& reproduction) { all_peaks(reproduction, true); }},
          {"9", "Their cost and position error", [](Reproduction& reproduction) { all_peaks(reproduction, false); }},
          {"10", "Constrained problems", constrained_problems},
          {"8A", "The time between restarts", table_8a}};
}

}  // namespace blastopt::detail
