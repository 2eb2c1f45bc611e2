// What the benchmarks share. Names read kind/subject/implementation/dimension.
#pragma once

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <array>

#include "host/run/solver.hpp"

namespace blastopt::bench {

using namespace detail;

inline constexpr std::array<std::size_t, 5> dimensions = {2, 10, 30, 1000, 100'000};

/// Enough points to fill the vectors, and few enough to stay in cache.
inline std::size_t points_for(std::size_t dimension) { return std::max<std::size_t>(2, 32'000 / dimension); }

/// Each back end that runs here, in each precision, on one thread.
inline std::vector<Hardware> every_hardware() {
  std::vector<Hardware> all;
  for (const Backend& backend : backends()) {
    if (!backend.available()) continue;
    for (const Precision precision : {Precision::f64, Precision::f32})
      all.push_back({std::string(backend.name), 1, precision});
  }
  return all;
}

inline std::string label(const Hardware& hardware) {
  return fmt::format("{}-{}", hardware.backend, name_of(hardware.precision));
}

inline Problem shifted(std::string_view function, std::size_t dimension) {
  return make_problem({.function = std::string(function), .dimension = dimension, .shift_seed = 1});
}

/// Reports the time for each of `count` things done in an iteration.
inline void time_per(benchmark::State& state, const char* thing, std::size_t count) {
  state.counters[thing] = {static_cast<double>(count),
                           benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

template <class Body>
void add(std::string_view kind, std::string_view subject, std::string_view implementation, std::size_t dimension,
         Body body) {
  const std::string name = fmt::format("{}/{}/{}/{}", kind, subject, implementation, dimension);
  benchmark::RegisterBenchmark(name.c_str(), std::move(body))->UseRealTime();
}

}  // namespace blastopt::bench
