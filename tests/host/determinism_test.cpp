// One seed, one answer: whole runs of every algorithm.
#include <deque>

#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

Numbers fingerprint(const Run& run) {
  Numbers numbers = {static_cast<double>(run.evaluations())};
  for (const Optimum& optimum : run.optima()) {
    numbers.push_back(optimum.f);
    numbers.insert(numbers.end(), optimum.x.begin(), optimum.x.end());
  }
  return numbers;
}

SearchSpec search_with(const Algorithm& algorithm, std::size_t population, std::uint64_t seed) {
  SearchSpec spec{.algorithm = std::string(algorithm.name), .budget = 6 * population + 41, .seed = seed, .local = true};
  spec.settings = algorithm.for_batches_of(population);
  if (algorithm.name == "bbbc") spec.settings.emplace_back("crunch", "mass");
  if (algorithm.name == "kgsa")
    spec.settings.insert(spec.settings.end(), {{"clusters", population > 1 ? "3" : "1"}, {"period", "4"}});
  if (algorithm.name == "gem") spec.settings.emplace_back("grenades", "3");
  return spec;
}

class Determinism : public testing::TestWithParam<std::size_t> {};

INSTANTIATE_TEST_SUITE_P(Dimension, Determinism, testing::Values(1, 7, 33, 1001), testing::PrintToStringParamName());

TEST_P(Determinism, OneSeedGivesTheSameBitsOnEveryBackendAndThreadCount) {
  const Problem problem = make_problem({.function = "rastrigin", .dimension = GetParam(), .shift_seed = 1});
  for (const Algorithm& algorithm : algorithms()) {
    for (const std::size_t population : {1, 15, 101}) {
      for (const Precision precision : {Precision::f64, Precision::f32}) {
        std::vector<Numbers> results;
        for (const Hardware& hardware : every_machine(precision)) {
          SearchSpec search = search_with(algorithm, population, 0);
          if (algorithm.name == "gem" && population != 15)
            search.settings.emplace_back("sampler", GetParam() < 20 ? "sparse" : "dense");
          if (algorithm.name.ends_with("ces-bbbc")) search.budget = *search.budget + 2 * GetParam();
          Solver solver(problem, search, hardware);
          results.push_back(fingerprint(solver.solve()));
          ASSERT_GT(results.back().size(), GetParam());
          ASSERT_TRUE(same_bits(results.back(), results[0])) << algorithm.name << population << ", " << label(hardware);
        }
      }
    }
  }
}

TEST_P(Determinism, RunsInSharedBatchesEqualRunsAlone) {
  for (const Hardware& hardware : every_backend()) {
    const Rig rig({.function = "alpine", .dimension = GetParam(), .shift_seed = 1}, hardware);
    const Landscape& landscape = rig.problem.landscape;
    std::deque<detail::Run> runs;
    std::vector<Numbers> alone;
    for (const Algorithm& algorithm : algorithms()) {
      for (const std::uint64_t seed : {1, 2}) {
        const SearchSpec spec = search_with(algorithm, 10 + seed, seed);
        runs.emplace_back(*rig.evaluator, make_search(spec, landscape));
        alone.push_back(fingerprint(Solver(rig.problem, spec, hardware).solve()));
      }
    }
    drive(*rig.evaluator, runs);
    for (std::size_t k = 0; k < runs.size(); ++k) ASSERT_TRUE(same_bits(fingerprint(runs[k]), alone[k])) << k;
  }
}

TEST(Seeds, AChosenOneIsReportedAndAnotherGivesAnotherRun) {
  const Problem problem = make_problem({.function = "sphere", .dimension = 3});
  Solver first(problem, {.budget = 100}, {});
  const Numbers result = fingerprint(first.solve());
  const std::uint64_t seed = first.run().search().seed;
  EXPECT_TRUE(same_bits(fingerprint(Solver(problem, {.budget = 100, .seed = seed}, {}).solve()), result));
  EXPECT_FALSE(
      same_bits(fingerprint(Solver(problem, {.budget = 100, .seed = seed + (1ULL << 32)}, {}).solve()), result));
}

}  // namespace
}  // namespace blastopt::detail
