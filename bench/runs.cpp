// Whole runs on shifted Rastrigin, set-up included, beside the plain versions with the same settings.
#include "bench/plain_runs.hpp"
#include "bench/support.hpp"
#include "host/algorithms.hpp"

namespace blastopt::bench {
namespace {

constexpr std::size_t budget = 30'000;

void whole_run(benchmark::State& state, std::string_view algorithm, const Hardware& hardware, std::size_t dimension) {
  SearchSpec spec{.algorithm = std::string(algorithm), .budget = budget, .seed = 1};
  if (algorithm == "bbbc") spec.settings = {{"explosion", "1"}};
  if (algorithm == "gem") spec.settings = {{"reduction", "500"}, {"m_min", "0.7"}};
  const Problem problem = shifted("rastrigin", dimension);
  while (state.KeepRunning()) state.counters["best"] = Solver(problem, spec, hardware).solve().best_value();
  time_per(state, "evaluation", budget);
}

void plain_run(benchmark::State& state, decltype(&plain_gem) run, std::size_t dimension) {
  const Problem problem = shifted("rastrigin", dimension);
  while (state.KeepRunning()) state.counters["best"] = run(problem.landscape.shift, budget);
  time_per(state, "evaluation", budget);
}

const bool registered = [] {
  for (const std::size_t dimension : {2, 10, 30, 1000}) {
    for (const Algorithm& algorithm : algorithms()) {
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
