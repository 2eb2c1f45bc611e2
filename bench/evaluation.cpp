// Evaluating given points: every function, beside the plain loops.
#include "bench/plain_loops.hpp"
#include "bench/support.hpp"

namespace blastopt::bench {
namespace {

/// Always at the same address: how rows lie across cache lines can double the time of a cheap function.
std::span<const double> uniform_rows(const Problem& problem, std::size_t count) {
  static std::vector<double> room(std::ranges::max(dimensions) * 2);
  const std::span<double> rows = std::span(room).first(count * problem.landscape.dimension());
  make_engine(problem.landscape, resolve({}))->write(Group::uniform(count, {1}), rows);
  return rows;
}

void engine_evaluation(benchmark::State& state, const Problem& problem, const Hardware& hardware) {
  const std::size_t count = points_for(problem.landscape.dimension());
  const std::span<const double> rows = uniform_rows(problem, count);
  const auto engine = make_engine(problem.landscape, hardware);
  const Group group = Group::points(count, rows.data());
  std::vector<double> values(count);
  Best best;
  while (state.KeepRunning()) engine->evaluate({&group, 1}, {&best, 1}, values);
  time_per(state, "coordinate", rows.size());
}

/// Points that are already in the engine's layout and precision, as a run's are.
void resident_evaluation(benchmark::State& state, const Problem& problem, const Hardware& hardware) {
  const std::size_t count = points_for(problem.landscape.dimension());
  const auto engine = make_engine(problem.landscape, hardware);
  const auto swarm = engine->make_swarm(count);
  swarm->place(Group::uniform(count, {1}));
  const Group group = Group::agents(count, *swarm);
  Best best;
  while (state.KeepRunning()) engine->evaluate({&group, 1}, {&best, 1}, {});
  time_per(state, "coordinate", count * problem.landscape.dimension());
}

void add_peak(std::string_view name, double (*peak)(std::size_t), std::size_t lanes) {
  add("peak", "fma", name, lanes, [=](benchmark::State& state) {
    constexpr std::size_t steps = 100'000;
    while (state.KeepRunning()) benchmark::DoNotOptimize(peak(steps));
    time_per(state, "multiply-add", 12 * steps * lanes);
  });
}

void plain_evaluation(benchmark::State& state, const PlainLoop& loop, std::size_t dimension) {
  const Problem problem = shifted(loop.name, dimension);
  const std::span<const double> rows = uniform_rows(problem, points_for(dimension));
  while (state.KeepRunning()) {
    for (std::size_t at = 0; at < rows.size(); at += dimension)
      benchmark::DoNotOptimize(loop.value(&rows[at], problem.landscape.shift.data(), dimension));
  }
  time_per(state, "coordinate", rows.size());
}

std::vector<std::pair<std::string, const PlainLoop*>> plain_peers() {
  std::vector<std::pair<std::string, const PlainLoop*>> all = {{"plain-libm", libm_loops}};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) all.emplace_back("plain-Ofast-avx2", avx2_loops);
  if (__builtin_cpu_supports("avx512vl")) all.emplace_back("plain-Ofast-avx512", avx512_loops);
#else
  all.emplace_back("plain-Ofast", neon_loops);
#endif
  return all;
}

void add_function(const Function& function, std::size_t dimension) {
  for (const Hardware& hardware : every_hardware()) {
    add("resident", function.name, label(hardware), dimension,
        [=](benchmark::State& state) { resident_evaluation(state, shifted(function.name, dimension), hardware); });
    add("evaluate", function.name, label(hardware), dimension,
        [=](benchmark::State& state) { engine_evaluation(state, shifted(function.name, dimension), hardware); });
  }
  for (const auto& [name, loops] : plain_peers()) {
    for (const PlainLoop* loop = loops; loop->name != nullptr; ++loop) {
      if (function.name != loop->name) continue;
      add("evaluate", function.name, name, dimension,
          [=](benchmark::State& state) { plain_evaluation(state, *loop, dimension); });
    }
  }
}

const bool evaluations_registered = [] {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) add_peak("avx2", avx2_peak, 4);
  if (__builtin_cpu_supports("avx512vl")) add_peak("avx512", avx512_peak, 8);
#else
  add_peak("neon", neon_peak, 2);
#endif
  for (const Function& function : catalogue()) {
    if (function.name.find('/') != std::string_view::npos) continue;
    if (function.dimension > 0) {
      add_function(function, function.dimension);
      continue;
    }
    for (const std::size_t dimension : dimensions) add_function(function, dimension);
  }
  for (const std::size_t dimension : {10, 30, 1000}) {
    for (const Hardware& hardware : every_hardware()) {
      add("evaluate", "rastrigin", "formula-" + label(hardware), dimension, [=](benchmark::State& state) {
        ProblemSpec spec{.dimension = dimension, .bounds = {{-5.12, 5.12}}, .shift_seed = 1};
        spec.use_formula("sum(x^2 - 10*cos(2*pi*x) + 10)");
        engine_evaluation(state, make_problem(spec), hardware);
      });
      add("rotate", "sphere", label(hardware), dimension, [=](benchmark::State& state) {
        engine_evaluation(state, make_problem({.function = "sphere", .dimension = dimension, .rotate_seed = 1}),
                          hardware);
      });
    }
  }
  return true;
}();

}  // namespace
}  // namespace blastopt::bench
