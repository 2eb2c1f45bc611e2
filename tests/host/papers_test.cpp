// The parts of the papers' methods and measures, each against a case worked out by other means.
#include <numeric>

#include "host/algorithms/gravity/niching.hpp"
#include "host/experiments/papers/friedman.hpp"
#include "host/experiments/papers/reproduction.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

bool never() { return false; }

TEST(Scan, IsOneBatchThatStartsAnyAlgorithmThatTakesOne) {
  for (const Algorithm& algorithm : algorithms()) {
    if (algorithm.scan.empty()) continue;
    const auto batches = batches_of({{-2, 2}, {1, 9}}, {.algorithm = std::string(algorithm.name),
                                                        .settings = {{"scan", "ces"}, {"scan_levels", "4"}},
                                                        .budget = 200,
                                                        .seed = 1});
    EXPECT_EQ(batches[0], (Numbers{-2, 5, -1, 5, 0, 5, 1, 5, 0, 1, 0, 3, 0, 5, 0, 7})) << algorithm.name;
    EXPECT_EQ(Numbers(batches[1].begin(), batches[1].begin() + 2), (Numbers{1, 1})) << algorithm.name;
  }
}

TEST(Crunch, ByMassConvergesWhateverTheSignOrScale) {
  for (const auto& [scale, offset] : {std::pair{1.0, 0.0}, {1.0, -1e3}, {1e-20, 0.0}, {1e200, 0.0}}) {
    const auto objective = [a = scale, b = offset](std::span<const double> x) {
      return x[0] < -4 ? not_a_number : a * bowl(x) + b;
    };
    Solver solver(make_problem(custom(10, {{-5, 5}}, objective)),
                  {.algorithm = "bbbc", .settings = {{"crunch", "mass"}}, .budget = 30'000, .seed = 1}, {});
    EXPECT_LT(bowl(solver.solve().best().point()), 1e-2) << scale;
  }
}

TEST(Kgsa, APartitionHasOneAgentInEachSliceOfEachAxis) {
  const Numbers first = batches_of({{0, 20}, {0, 20}}, {.algorithm = "kgsa", .budget = 20, .seed = 1})[0];
  for (const std::size_t axis : {0, 1}) {
    Numbers slices;
    for (std::size_t at = axis; at < first.size(); at += 2) slices.push_back(std::floor(first[at]));
    Numbers each(20);
    std::iota(each.begin(), each.end(), 0);
    EXPECT_TRUE(std::ranges::is_permutation(slices, each));
  }
}

TEST(Kgsa, EndsWhenNoClusteringIsFit) {
  Solver solver(make_problem({.function = "sphere", .bounds = {{0, 1e-300}, {1, 1}}}),
                {.algorithm = "kgsa", .settings = {{"clusters", "10"}, {"period", "3"}}, .budget = 200, .seed = 1}, {});
  EXPECT_EQ(solver.solve().evaluations(), 200);
}

TEST(Constraints, EveryAlgorithmEndsFeasibleAndNearABuiltInOptimum) {
  for (const Algorithm& algorithm : black_box_algorithms()) {
    const SearchSpec search{.algorithm = std::string(algorithm.name), .budget = 20'000, .seed = 1};
    Solver line(make_problem({.function = "kgsa/f13"}), search, {});
    const double shortfall = std::abs(line.solve().best_value() - 80.70658);
    EXPECT_TRUE(shortfall < 0.807 || algorithm.name == "local") << algorithm.name;  // The paper's 1%.
    EXPECT_EQ(line.run().best().point()[0], -line.run().best().point()[1]);
    Solver ellipses(make_problem({.function = "kgsa/f15"}), search, {});
    const Numbers& x = ellipses.solve().best().point();
    EXPECT_GE(std::min(x[0] * x[0] + 4 * x[1] * x[1], 4 * x[0] * x[0] + x[1] * x[1]), 4) << algorithm.name;
    EXPECT_LT(ellipses.run().best_value(), 2.7) << algorithm.name;
  }
}

TEST(KMeans, LeavesEachPointNearestItsOwnClustersMean) {
  RandomGenerator random({1});
  Numbers cells(120);
  for (double& cell : cells) cell = random.uniform();
  const Rows points{cells, 2};
  for (const Seeding seeding : {Seeding::random, Seeding::spread}) {
    const Clustering clustering = k_means(widest_instruction_set().algebra, points, 4, seeding, random, never);
    ASSERT_GT(clustering.smallest, 0);
    Numbers means(8);
    for (std::size_t at = 0; at < cells.size(); ++at) {
      const std::uint32_t label = clustering.labels[at / 2];
      means[2 * label + at % 2] += cells[at] / static_cast<double>(std::ranges::count(clustering.labels, label));
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Rows centres{means, 2};
      for (std::size_t k = 0; k < 4; ++k) {
        EXPECT_LE(squared_distance(points[i], centres[clustering.labels[i]]), squared_distance(points[i], centres[k]));
      }
    }
  }
}

TEST(Thinning, EqualsDroppingFromTheClosestPairByBruteForce) {
  RandomGenerator random({2});
  Numbers cells(160);
  for (double& cell : cells) cell = random.uniform();
  const Rows points{cells, 2};
  Numbers costs(80);
  for (double& cost : costs) cost = random.uniform();
  std::vector<std::size_t> left(80);
  std::iota(left.begin(), left.end(), 0);
  while (left.size() > 5) {
    Best closest;
    for (const std::size_t i : left) {
      for (const std::size_t j : left) {
        if (costs[i] > costs[j]) closest.offer(i, squared_distance(points[i], points[j]));
      }
    }
    std::erase(left, closest.index);
  }
  std::ranges::sort(left, {}, [&](std::size_t agent) { return costs[agent]; });
  EXPECT_EQ(Elitism(widest_instruction_set(), points, costs, never).elites(5, 1), left);
}

TEST(Thinning, EndsWhenNoDistanceIsFinite) {
  for (const Numbers& cells : {Numbers{-1e300, 1e300, 0, 5e299}, Numbers(4, not_a_number)}) {
    const Numbers costs = {4, 3, 1, 2};
    Elitism elitism(widest_instruction_set(), {cells, 1}, costs, never);
    EXPECT_EQ(elitism.elites(1, 1), std::vector<std::size_t>{2});
    EXPECT_EQ(elitism.elites(2, 1), (std::vector<std::size_t>{2, 3}));
  }
}

// The expected figures are scipy.stats.friedmanchisquare's.
TEST(Friedman, MatchesSciPyWithTiesAndEitherParityOfDegrees) {
  const Friedman four = friedman({{1, 2, 3, 4}, {2, 2, 5, 3}, {1, 4, 4, 4}, {3, 1, 6, 9}, {0, 5, 7, 6}});
  EXPECT_NEAR(four.statistic, 11.39999999999999, 1e-12);
  EXPECT_NEAR(four.p_value, 0.009748366061536983, 1e-14);
  EXPECT_NEAR(four.mean_ranks[0], 1.3, 1e-14);
  const Friedman five = friedman({{1, 2, 3, 4, 5}, {2, 1, 5, 3, 4}, {1, 3, 2, 5, 4}});
  EXPECT_NEAR(five.p_value, 0.0915781944436709, 1e-14);
  EXPECT_EQ(friedman({{1, 1}, {2, 2}}).p_value, 1);
}

TEST(Scoring, CountsAPeakOnlyWithinBothLimitsAndRemembersIt) {
  const std::vector<Peak> peaks = {{{{0}, 10}, 1, 0.1}, {{{5}, 10}, 1, 0.1}};
  std::vector<Score> scores(2);
  scores[0].observe(peaks, std::vector<Optimum>{{{0.5}, 9.95}, {{5}, 9.8}, {{3}, 10}}, true, 10);
  EXPECT_FALSE(scores[0].success);
  scores[0].observe(peaks, std::vector<Optimum>{{{5.25}, 9.99}}, true, 20);
  scores[0].observe(peaks, std::vector<Optimum>{{{0.75}, 9.99}, {{5}, 9.91}}, true, 30);
  scores[1].observe(peaks, std::vector<Optimum>{{{0}, 10}}, true, 40);
  EXPECT_EQ(success_percent(scores), 50);
  EXPECT_EQ(percent_of_peaks_found(scores), 75);
  EXPECT_EQ(mean_evaluations_to_success(scores), 20);
  EXPECT_EQ(mean_evaluations(scores), 30);
  EXPECT_EQ(position_error(scores), 0.25);
}

TEST(Verdicts, FollowTheirRules) {
  const auto verdict = [](Measure measure, double measured) {
    return Finding{"", "", measure, 90, measured, 1, 100}.verdict();
  };
  EXPECT_EQ(verdict(Measure::evaluations, 90), "exact");
  EXPECT_EQ(verdict(Measure::evaluations, 107), "agrees");
  EXPECT_EQ(verdict(Measure::evaluations, 109), "worse");
  EXPECT_EQ(verdict(Measure::evaluations, 71), "better");
  EXPECT_EQ(verdict(Measure::evaluations, not_a_number), "worse");
  EXPECT_EQ(verdict(Measure::success, 84), "worse");
  EXPECT_EQ(verdict(Measure::success, 96), "better");
}

}  // namespace
}  // namespace blastopt::detail
