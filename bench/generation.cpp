// The generators, with their repair. Each is timed together with the cheapest objective, as it is never run alone.
#include <numeric>
#include <random>

#include "bench/support.hpp"

namespace blastopt::bench {
namespace {

struct Recipe {
  std::string_view name;
  Group group;
};

void generate(benchmark::State& state, Group group, const Hardware& hardware, std::size_t dimension) {
  const Problem problem = shifted("sphere", dimension);
  const auto engine = make_engine(problem.landscape, hardware);
  group.count = points_for(dimension);
  group.centre = problem.landscape.shift.data();
  Best best;
  while (state.KeepRunning()) {
    ++group.key.draw;
    engine->evaluate({&group, 1}, {&best, 1}, {});
  }
  time_per(state, "coordinate", group.count * dimension);
}

void forces(benchmark::State& state, const Hardware& hardware, std::uint32_t agents, std::size_t dimension) {
  const Problem problem = shifted("sphere", dimension);
  const auto engine = make_engine(problem.landscape, hardware);
  const auto swarm = engine->make_swarm(agents);
  swarm->place(Group::uniform(agents, {}));
  std::vector<std::uint32_t> ranking(agents);
  std::iota(ranking.begin(), ranking.end(), 0);
  const std::vector<double> costs(ranking.begin(), ranking.end());
  const Niche everyone{0, agents, agents};
  Move move{.ranking = ranking, .costs = costs, .niches = {&everyone, 1}, .gravity = 1e-3};
  while (state.KeepRunning()) {
    ++move.key.draw;
    engine->move(*swarm, move, [] { return false; });
  }
  time_per(state, "pair-coordinate", std::size_t{agents} * agents * dimension);
}

void plain_forces(benchmark::State& state, std::size_t agents, std::size_t dimension) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> x(agents * dimension);
  for (double& coordinate : x) coordinate = uniform(random);
  std::vector<double> acceleration(x.size());
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < x.size(); i += dimension) {
      for (std::size_t j = 0; j < x.size(); j += dimension) {
        double squares = 0;
        for (std::size_t d = 0; d < dimension; ++d) squares += (x[j + d] - x[i + d]) * (x[j + d] - x[i + d]);
        const double strength = 1e-3 / (std::sqrt(squares) + 2.2e-16);
        for (std::size_t d = 0; d < dimension; ++d)
          acceleration[i + d] += uniform(random) * strength * (x[j + d] - x[i + d]);
      }
    }
    benchmark::DoNotOptimize(acceleration.data());
  }
  time_per(state, "pair-coordinate", agents * agents * dimension);
}

const bool generators_registered = [] {
  add("forces", "1024", "plain", 32, [](benchmark::State& state) { plain_forces(state, 1024, 32); });
  for (const std::size_t dimension : dimensions) {
    // GEM's exponent is about 9 times the dimension at the end of a run.
    const double late = 9 * static_cast<double>(dimension);
    for (const Recipe& recipe :
         {Recipe{"uniform", {.source = Source::uniform}}, Recipe{"bang", {.source = Source::bang, .scale = 1e-3}},
          Recipe{"bang-wide", {.source = Source::bang, .scale = 1}},
          Recipe{"shrapnel", {.source = Source::shrapnel, .scale = 0.2, .exponent = late}},
          Recipe{"shrapnel-wide", {.source = Source::shrapnel, .scale = 1}}}) {
      for (const Hardware& hardware : every_hardware()) {
        add("generate", recipe.name, label(hardware), dimension,
            [=](benchmark::State& state) { generate(state, recipe.group, hardware, dimension); });
      }
    }
  }
  for (const Hardware& hardware : every_hardware()) {
    for (const std::size_t dimension : {2, 32, 1000}) {
      const std::uint32_t agents = dimension < 1000 ? 1024 : 50;
      add("forces", std::to_string(agents), label(hardware), dimension,
          [=](benchmark::State& state) { forces(state, hardware, agents, dimension); });
    }
  }
  return true;
}();

}  // namespace
}  // namespace blastopt::bench
