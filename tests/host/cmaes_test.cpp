// CMA-ES, and the default that it is a part of.
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

testing::AssertionResult reaches(const ProblemSpec& spec, SearchSpec search, double target = 1e-8) {
  search.target = target;
  for (const std::uint64_t seed : {1, 2, 3}) {
    search.seed = seed;
    Solver solver(make_problem(spec), search, {});
    if (solver.solve().stop() != Stop::target)
      return testing::AssertionFailure() << "seed " << seed << " ends at " << solver.run().best_value();
  }
  return testing::AssertionSuccess();
}

/// How many of the first so many seeds reach 1e-8.
int successes(const Problem& problem, SearchSpec search, std::uint64_t seeds) {
  search.target = 1e-8;
  int reached = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    search.seed = seed;
    reached += Solver(problem, search, {}).solve().stop() == Stop::target ? 1 : 0;
  }
  return reached;
}

const std::string steep_ellipsoid = "sum(10^(6 * (i - 1) / (n - 1)) * x^2)";

// A search that did not learn the rotation would need millions of evaluations.
TEST(Cmaes, LearnsARotatedEllipsoid) {
  ProblemSpec spec = formula(steep_ellipsoid, 10, {-5, 5});
  spec.shift_seed = spec.rotate_seed = 1;
  EXPECT_TRUE(reaches(spec, {.algorithm = "cmaes", .budget = 15'000}));
  EXPECT_FALSE(reaches(spec, {.algorithm = "cmaes", .settings = {{"covariance", "diagonal"}}, .budget = 15'000}, 1e-2));
}

TEST(Cmaes, LearnsTheScalesOfManyVariables) {
  ProblemSpec spec = formula(steep_ellipsoid, 120, {-5, 5});
  spec.shift_seed = 1;
  EXPECT_TRUE(reaches(spec, {.algorithm = "cmaes", .budget = 45'000}));
}

TEST(Cmaes, IsAsFastWithAnOptimumOnOrBesideTheBounds) {
  for (const char* text :
       {"sum((x - 0.3)^2)", "sum((x - 0.999)^2)", "sum(x + 1)", "sum((x - 2 * cos(i * pi / 2))^2) - 6"})
    EXPECT_TRUE(reaches(formula(text, 12, {-1, 1}), {.algorithm = "cmaes", .budget = 2500})) << text;
}

TEST(Cmaes, FindsTheBottomOfARippledFunnelBesideAWall) {
  const ProblemSpec spec{.function = "rastrigin", .shift = {4, -4, 4, -4, 4, -4, 4, -4}, .rotate_seed = 1};
  EXPECT_GE(successes(make_problem(spec), {.algorithm = "cmaes", .budget = 500'000}, 6),
            5);  // About one seed in 120 fails.
}

TEST(Cmaes, DependsOnlyOnTheOrderOfTheValues) {
  const auto best_point = [](const std::string& text) {
    return Solver(make_problem(formula(text, 4, {-3, 3})), {.algorithm = "cmaes", .budget = 300, .seed = 1}, {})
        .solve()
        .best()
        .point();
  };
  EXPECT_EQ(best_point("sum(i * (x - 1)^2)"), best_point("7 * log(sum(i * (x - 1)^2)) - 3"));
}

TEST(Cmaes, RestartsWithAGrowingPopulationUpToALimit) {
  std::vector<std::size_t> sizes;
  const SearchSpec search{.algorithm = "cmaes", .settings = {{"small_share", "0"}}, .budget = 90'000, .seed = 1};
  for (const Numbers& batch : batches_of({{-5, 5}}, search)) {
    if (sizes.empty() || sizes.back() != batch.size()) sizes.push_back(batch.size());
  }
  sizes.resize(11);
  EXPECT_EQ(sizes, (std::vector<std::size_t>{4, 8, 16, 32, 64, 128, 256, 512, 1024, 4, 8}));
}

// Narrowing to the spacing of doubles takes about 600 generations here. Sifting rounding errors would double that.
TEST(Cmaes, RestartsSoonAfterRoundingEndsItsProgressAtACusp) {
  ProblemSpec spec = formula("sum(sqrt(abs(x)))", 10, {-5, 5});
  spec.shift_seed = spec.rotate_seed = 1;
  std::size_t generations = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Solver solver(make_problem(spec), {.algorithm = "cmaes", .settings = {{"small_share", "0"}}, .seed = seed}, {});
    for (const std::size_t first = solver.next_points().size(); solver.next_points().size() == first; ++generations)
      solver.step();
  }
  EXPECT_LT(generations / 10, 900);
}

TEST(Cmaes, ResolvesASmallVariableBesideAVastOne) {
  const ProblemSpec spec = formula("(x1 - 5e8)^2 + 1e12 * (x2 - 1e-3)^2 + (x3 - 1)^2", 3, {-1e9, 1e9});
  EXPECT_TRUE(reaches(spec, {.algorithm = "cmaes", .budget = 4000}));
}

TEST(Cmaes, RefusesWhatItCannotHold) {
  const auto with = [](std::size_t dimension, const Assignments& settings) {
    return [=] {
      const Solver solver(make_problem({.function = "sphere", .dimension = dimension}),
                          {.algorithm = "cmaes", .settings = settings}, {});
    };
  };
  EXPECT_TRUE(refused(with(5000, {{"covariance", "full"}}), "the limit for that is 4096"));
  EXPECT_TRUE(refused(with(1'000'000, {{"population", "1e7"}}), "population of 10000000"));
  EXPECT_TRUE(refused(with(2, {{"population", "1"}}), "from 2"));
}

TEST(Auto, SolvesWhatOnlyGemCanAndWhatOnlyCmaesCan) {
  EXPECT_TRUE(reaches({.function = "rastrigin", .dimension = 120, .shift_seed = 1}, {.budget = 360'000}));
  EXPECT_TRUE(
      reaches({.function = "rastrigin", .dimension = 5, .shift_seed = 1, .rotate_seed = 1}, {.budget = 1'000'000}));
}

TEST(Auto, GivesGemAnotherTryWhenItEndsOneBasinShort) {
  const Problem problem = make_problem({.function = "rastrigin", .dimension = 20, .shift_seed = 1});
  EXPECT_GE(successes(problem, {.budget = 60'000}, 40), 37);  // About one seed in 55 fails.
}

TEST(Auto, IsGemWithItsOptionsOrAtGreatDimension) {
  const auto end_of = [](std::size_t dimension, const char* algorithm, const Assignments& settings) {
    const Problem problem = make_problem({.function = "ackley", .dimension = dimension, .shift_seed = 1});
    Solver solver(problem, {.algorithm = algorithm, .settings = settings, .budget = 500, .seed = 1}, {});
    // As far as they can be compared: auto spends one evaluation on a check for noise.
    while (solver.run().evaluations() < 400) solver.step();
    return solver.run().best().point();
  };
  EXPECT_EQ(end_of(3, "auto", {{"grenades", "2"}}), end_of(3, "gem", {{"grenades", "2"}}));
  EXPECT_EQ(end_of(2001, "auto", {}), end_of(2001, "gem", {}));
  EXPECT_NE(end_of(3, "auto", {}), end_of(3, "gem", {}));
}

TEST(Polish, FinishesEveryAlgorithmInsideTheBudget) {
  const Problem problem = make_problem({.function = "schwefel-1.2", .dimension = 3, .shift_seed = 1});
  for (const Algorithm& algorithm : black_box_algorithms()) {
    Solver solver(problem, {.algorithm = std::string(algorithm.name), .budget = 15'000, .seed = 1, .polish = true}, {});
    EXPECT_LT(solver.solve().best_value(), 1e-18) << algorithm.name;
    EXPECT_LE(solver.run().evaluations(), 15'000);
    for (const std::uint64_t budget : {1, 4, 23}) {
      Solver brief(problem, {.algorithm = std::string(algorithm.name), .budget = budget, .seed = 1, .polish = true},
                   {});
      EXPECT_EQ(brief.solve().evaluations(), budget);
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
