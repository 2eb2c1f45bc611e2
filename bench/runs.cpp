// Whole runs on shifted Rastrigin, set-up included, beside the plain versions with the same settings.
#include <sys/resource.h>

#include "bench/plain_runs.hpp"
#include "bench/support.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::bench {
namespace {

constexpr std::size_t run_budget = 30'000;

void whole_run(benchmark::State& state, std::string_view algorithm, const Hardware& hardware, std::size_t dimension) {
  SearchSpec spec{.algorithm = std::string(algorithm), .budget = run_budget, .seed = 1};
  if (algorithm == "bbbc") spec.settings = {{"explosion", "1"}};
  if (algorithm == "gem") spec.settings = {{"sampler", "dense"}, {"reduction", "500"}, {"m_min", "0.7"}};
  const Problem problem = shifted("rastrigin", dimension);
  while (state.KeepRunning()) state.counters["best"] = Solver(problem, spec, hardware).solve().best_value();
  time_per(state, "evaluation", run_budget);
}

void plain_run(benchmark::State& state, decltype(&plain_gem) run, std::size_t dimension) {
  const Problem problem = shifted("rastrigin", dimension);
  while (state.KeepRunning()) state.counters["best"] = run(problem.landscape.shift, run_budget);
  time_per(state, "evaluation", run_budget);
}

/// With default settings. A run with a target ends early, so its time is the time to that target.
void default_run(benchmark::State& state, const ProblemSpec& spec, const SearchSpec& search, std::size_t threads) {
  std::uint64_t evaluations = 0;
  while (state.KeepRunning()) {
    Solver solver(make_problem(spec), search, {.threads = threads});
    state.counters["best"] = solver.solve().best_value();
    evaluations = solver.run().evaluations();
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["evaluations"] = static_cast<double>(evaluations);
  state.counters["peak-MB"] = static_cast<double>(usage.ru_maxrss) / 1e3;
  time_per(state, "evaluation", evaluations);
}

void add_default_runs() {
  const auto add_one = [](std::string_view kind, std::string_view name, const ProblemSpec& spec,
                          std::uint64_t per_variable, std::optional<double> target) {
    const std::size_t dimension = spec.dimension.value_or(0);
    const SearchSpec search{.algorithm = "gem", .budget = per_variable * dimension, .target = target, .seed = 1};
    add(kind, name, "default", dimension, [=](benchmark::State& state) { default_run(state, spec, search, 1); });
  };
  for (const std::size_t dimension : {30, 1000, 100'000, 1'000'000}) {
    const ProblemSpec spec{.function = "rastrigin", .dimension = dimension, .shift_seed = 1};
    // The schedule is squeezed into any budget, so a short run costs what a long one does for each evaluation.
    add_one("run", "sparse-gem", spec, std::max<std::uint64_t>(5, 3'000'000 / dimension), {});
    add_one(dimension > 1000 ? "long" : "target", "gem", spec, dimension > 1000 ? 5000 : 3000, 1e-8);
  }
  add_one("target", "gem-rotated", {.function = "rastrigin", .dimension = 30, .shift_seed = 1, .rotate_seed = 1}, 3000,
          1e-8);
}

void add_split_runs() {
  for (const std::size_t dimension : {1000, 100'000, 10'000'000}) {
    const ProblemSpec spec{.function = "rastrigin", .dimension = dimension, .shift_seed = 1};
    const SearchSpec search{.algorithm = "split-gem", .budget = 5000, .target = 1e-8, .seed = 1};
    for (const std::size_t threads : {1, 2}) {
      add("split", "rastrigin", fmt::format("{}-threads", threads), dimension,
          [=](benchmark::State& state) { default_run(state, spec, search, threads); });
    }
  }
}

/// Costs that must not grow faster than the work.
void add_growing_costs() {
  for (const std::size_t dimension : {500, 2000}) {
    add("set-up", "rotation", "default", dimension, [=](benchmark::State& state) {
      while (state.KeepRunning()) make_problem({.function = "sphere", .dimension = dimension, .rotate_seed = 1});
    });
  }
  ProblemSpec crowded{.dimension = 2, .bounds = {{0, 20}}};  // It has 16,384 optima.
  crowded.use_formula("sum(sin(20 * x)^2)");
  for (const std::uint64_t budget : {200'000, 2'000'000}) {
    add("peaks", "crowded", std::to_string(budget), 2, [=](benchmark::State& state) {
      default_run(state, crowded, {.goal = Goal::peaks, .budget = budget, .seed = 1}, 1);
    });
  }
}

const bool runs_registered = [] {
  add_split_runs();
  add_growing_costs();
  add_default_runs();
  for (const std::size_t dimension : {2, 10, 30, 100, 1000}) {
    for (const Algorithm& algorithm : algorithms()) {
      if (algorithm.looks_inside) continue;
      for (const Hardware& hardware : every_hardware()) {
        add("run", algorithm.name, label(hardware), dimension,
            [=, name = algorithm.name](benchmark::State& state) { whole_run(state, name, hardware, dimension); });
      }
    }
    add("run", "gem", "plain", dimension, [=](benchmark::State& state) { plain_run(state, plain_gem, dimension); });
    add("run", "bbbc", "plain", dimension, [=](benchmark::State& state) { plain_run(state, plain_bbbc, dimension); });
  }
  return true;
}();

}  // namespace
}  // namespace blastopt::bench
