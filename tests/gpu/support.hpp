// What the tests of the CUDA back end share. Their oracle is the scalar CPU back end.
#pragma once

#include <deque>

#include "host/run/trial.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {

class OnGpu : public testing::Test {
 protected:
  void SetUp() override {
    if (!first_usable_gpu()) GTEST_SKIP() << "there is no GPU: " << gpu_obstacle(0);
  }
};

inline Hardware scalar_in(Precision precision = Precision::f64) { return {"scalar", 1, precision}; }

inline Hardware gpu_in(Precision precision = Precision::f64, LaunchLimits limits = {}) {
  return {"cuda", 1, precision, {.number = first_usable_gpu().value_or(0), .limits = limits}};
}

inline ProblemSpec rastrigin(std::size_t dimension) {
  return {.function = "rastrigin", .dimension = dimension, .shift_seed = 1};
}

/// Runs that differ in their seeds, on one evaluator, as a sweep has them.
struct SideBySide {
  Rig rig;
  std::deque<Run> runs;

  SideBySide(const ProblemSpec& problem, SearchSpec search, std::size_t count, const Hardware& hardware,
             const Watch& watch = {})
      : rig(problem, hardware) {
    for (search.seed = 1; runs.size() < count; search.seed = runs.size() + 1)
      runs.emplace_back(*rig.evaluator, make_search(search, rig.problem.landscape), watch);
  }

  /// Everything that their checkpoints would hold, traces too, and why each stopped.
  std::string finish() {
    drive(*rig.evaluator, runs);
    std::string bytes;
    for (Run& run : runs) {
      Serializer state;
      run.serialize(state);
      bytes += state.bytes() + std::string(name_of(run.stop()));
    }
    return bytes;
  }
};

}  // namespace blastopt::detail
