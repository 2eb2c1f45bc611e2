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
void default_run(benchmark::State& state, const ProblemSpec& spec, std::uint64_t per_variable,
                 std::optional<double> target) {
  const Problem problem = make_problem(spec);
  std::uint64_t evaluations = 0;
  while (state.KeepRunning()) {
    Solver solver(
        problem,
        {.algorithm = "gem", .budget = per_variable * problem.landscape.dimension(), .target = target, .seed = 1},
        {.threads = 1});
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
    add(kind, name, "default", spec.dimension.value_or(0),
        [=](benchmark::State& state) { default_run(state, spec, per_variable, target); });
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

const bool runs_registered = [] {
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
