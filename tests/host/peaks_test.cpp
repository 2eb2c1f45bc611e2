// The default search for every optimum, against optima worked out by hand.
#include <numeric>

#include "host/algorithms/point_index.hpp"
#include "host/experiments/peak_score.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

using Points = std::vector<Numbers>;

const SearchSpec tied{.goal = Goal::peaks, .budget = 20'000};
const SearchSpec local{.goal = Goal::peaks, .budget = 20'000, .tolerance = infinity};

ProblemSpec on_square(const std::string& text, std::vector<std::string> relations = {}) {
  ProblemSpec spec = formula(text, 2);
  spec.relations = std::move(relations);
  return spec;
}

/// Each point once and nothing else, with the best first and every value true.
testing::AssertionResult finds(const ProblemSpec& spec, SearchSpec search, const Points& expected, double within = 1e-5,
                               Precision precision = Precision::f64) {
  for (const std::uint64_t seed : {1, 2}) {
    search.seed = seed;
    Solver solver(make_problem(spec), search, {.precision = precision});
    const std::vector<Optimum> found = solver.solve().optima();
    auto failure = testing::AssertionFailure() << "seed " << seed << ": ";
    if (found.size() != expected.size()) return failure << found.size() << " optima";
    if (found[0].x != solver.run().best().point()) return failure << "the best is not first";
    for (const Numbers& x : expected) {
      const auto is_near = [&](const Optimum& optimum) { return squared_distance(optimum.x, x) <= within * within; };
      if (std::ranges::none_of(found, is_near)) return failure << fmt::format("nothing at {}", x);
    }
    for (const Optimum& optimum : found) {
      if (evaluate(spec, {.precision = precision}, optimum.x)[0] != optimum.f) return failure << "a wrong value";
    }
  }
  return testing::AssertionSuccess();
}

TEST(Peaks, ListsEveryLocalMinimumOfRastrigin) {
  Numbers line;
  for (int k = -5; k <= 5; ++k) {
    double x = k;
    for (int step = 0; step < 20; ++step)
      x -= (2 * x + 20 * pi * std::sin(2 * pi * x)) / (2 + 40 * pi * pi * std::cos(2 * pi * x));
    line.push_back(x);
  }
  const SearchSpec search{.goal = Goal::peaks, .budget = 200'000, .tolerance = infinity};
  EXPECT_TRUE(finds({.function = "rastrigin", .dimension = 2}, search, every_pair(line, line)));
}

TEST(Peaks, TellsTiesFromLocalOptima) {
  EXPECT_TRUE(finds({.function = "shubert"}, {.goal = Goal::peaks}, find_named(catalogue(), "f", "shubert").optima));
  const ProblemSpec tilted = on_square("(x1^2 - 1)^2 + (x2^2 - 4)^2 + 1e-4 * x2");
  EXPECT_TRUE(finds(tilted, tied, every_pair({-1, 1}, {-2})));
  EXPECT_TRUE(finds(tilted, local, every_pair({-1, 1}, {-2, 2})));
  EXPECT_TRUE(finds(tilted, {.goal = Goal::peaks, .budget = 20'000, .tolerance = 1e-3}, every_pair({-1, 1}, {-2, 2})));
}

TEST(Peaks, GetTheirLastDigitsFromAnAmpleBudget) {
  const ProblemSpec wide = formula("(x1^2 - 1)^2 + (x2^2 - 4)^2", 2, {-100, 100});
  EXPECT_TRUE(finds(wide, {.goal = Goal::peaks}, every_pair({-1, 1}, {-2, 2}), 1e-13));
}

TEST(Peaks, KeepsTiesThatOnlyRoundingParts) {
  const Points corners = every_pair({-1, 1}, {-2, 2});
  EXPECT_TRUE(finds(on_square("(x1^2 - 1)^2 + (x2^2 - 4)^2 + 1e9"), tied, corners, 1e-2));
  EXPECT_TRUE(finds(on_square("(x1^2 - 1)^2 + (x2^2 - 4)^2 + 3"), tied, corners, 1e-2, Precision::f32));
}

TEST(Peaks, AreNotBlurredByVastValuesElsewhere) {
  const SearchSpec search{.goal = Goal::peaks, .budget = 100'000};
  EXPECT_TRUE(finds(formula("(x1^2 - 1)^2 + (x2^2 - 1)^2 + 0.01 * x2", 2, {-1000, 1000}), search,
                    every_pair({-1, 1}, {-1}), 1e-2));
}

TEST(Peaks, ListsALevelOrKinkedMinimumOnce) {
  for (const char* text :
       {"x1^4 + x2^4 + 1", "max(x1^2 + x2^2, 1)", "abs(x1) + abs(x2)", "max(abs(x1 + x2), 10 * abs(x1 - x2))"})
    EXPECT_TRUE(finds(on_square(text), local, {{0, 0}}, 1)) << text;
  EXPECT_TRUE(finds(on_square("0 * x1 + 0 * x2"), local, {{0, 0}}, 5));
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Problem terraces = make_problem({.function = "step", .dimension = 2, .bounds = {{-5, 5}}});
    Solver solver(terraces, {.goal = Goal::peaks, .budget = 5000, .seed = seed, .tolerance = infinity}, {});
    EXPECT_EQ(solver.solve().optima().size(), 1) << seed;
  }
}

TEST(Peaks, FindsThoseOnBoundsConstraintsAndTheEdgeOfNan) {
  EXPECT_TRUE(finds(on_square("-x1^2 - x2^2"), local, every_pair({-3, 3}, {-3, 3}), 1e-9));
  EXPECT_TRUE(finds(on_square("sqrt(1 - x1^2)^2 + (x2^2 - 1)^2"), local, every_pair({-1, 1}, {-1, 1}), 1e-3));
  const double r = std::sqrt(2);
  for (const char* relation : {"x1^2 + x2^2 <= 4", "x1^2 + x2^2 == 4"})
    EXPECT_TRUE(
        finds(on_square("x1 * x2", {relation}), {.goal = Goal::peaks, .budget = 6000}, {{r, -r}, {-r, r}}, 1e-4))
        << relation;
}

TEST(Peaks, AreToldApartAcrossAGapInTheFeasibleSet) {
  EXPECT_TRUE(finds(on_square("x1^2 + x2^2", {"x1^2 >= 1"}), tied, {{-1, 0}, {1, 0}}));
  EXPECT_TRUE(finds(on_square("(x1 - 2)^2 + x2^2", {"x1^2 >= 0.04"}), local, {{-0.2, 0}, {2, 0}}));
}

TEST(Peaks, AreNotDoubledByTheSlackInAnEqualityOrByAnInexactObjective) {
  const double r = std::sqrt(2);
  EXPECT_TRUE(finds(on_square("x1 * x2", {"sqrt(x1^2 + x2^2) == 2"}), tied, {{r, -r}, {-r, r}}, 1e-3));
  EXPECT_TRUE(finds(on_square("(x1^2 - 1)^2 + x2^2 + 1e-9 * sin(1e9 * x1 + 3e9 * x2)"), tied, {{-1, 0}, {1, 0}}, 1e-3));
}

TEST(Peaks, HonoursIntegersFixedVariablesAndTheStart) {
  ProblemSpec spec = on_square("(x1^2 - 4.5)^2 + (x2^2 - 1)^2");
  spec.integers = {0};
  EXPECT_TRUE(finds(spec, local, every_pair({-2, 2}, {-1, 1})));
  spec.integers = {};
  spec.bounds = {{0.1, 0.1}, {-3, 3}};
  EXPECT_TRUE(finds(spec, local, every_pair({0.1}, {-1, 1})));
  SearchSpec search = tied;
  search.start = {0.123, 2};
  EXPECT_TRUE(
      finds(on_square("where(abs(x1 - 0.123) + abs(x2 - 2) <= 0, -1, x1^2 + x2^2)"), search, {search.start}, 0));
}

TEST(Peaks, SpendsExactlyItsBudgetInsideTheBoxWhateverTheValues) {
  const std::vector<std::function<double(std::span<const double>)>> objectives = {
      bowl, [](auto) { return not_a_number; }, [](auto x) { return (bowl(x) - 36) * 4e306; },
      [](auto x) { return std::sin(1e6 * bowl(x)); }, [](auto x) { return x[0] > 4.9 ? bowl(x) : infinity; }};
  for (const auto& objective : objectives) {
    for (const auto& [dimension, budget] : {std::pair{1, 1}, {1, 9000}, {2, 65}, {2, 12'000}, {101, 3000}}) {
      int calls = 0;
      const auto watched = [&](std::span<const double> x) {
        calls += std::ranges::all_of(x, [](double coordinate) { return std::abs(coordinate) <= 5; }) ? 1 : 0;
        return objective(x);
      };
      Solver solver(make_problem(custom(dimension, {{-5, 5}}, watched)),
                    {.goal = Goal::peaks, .budget = budget, .seed = 1}, {});
      const detail::Run& run = solver.solve();
      EXPECT_EQ(run.optima().empty(), !run.best().feasible());
      EXPECT_EQ(calls, budget);
    }
  }
}

// Long enough for every kind of descent, and for polishing.
TEST(Peaks, ResumeFromAnyBatchOnAnyBackendWithTheSameBits) {
  const Problem problem = make_problem({.function = "rastrigin", .dimension = 4, .shift_seed = 1, .rotate_seed = 1});
  const std::vector<Hardware> machines = every_backend();
  for (SearchSpec search : {SearchSpec{.goal = Goal::peaks, .budget = 25'000}, SearchSpec{.budget = 25'000},
                            SearchSpec{.goal = Goal::peaks, .algorithm = "gem", .budget = 6000, .polish = true}}) {
    search.seed = 1;
    auto stepwise = std::make_unique<Solver>(problem, search, machines[0]);
    for (std::size_t k = 0; stepwise->run().stop() == Stop::running; ++k) {
      stepwise->step();
      if (k % 3 == 0 && stepwise->run().resumable())
        stepwise = std::make_unique<Solver>(problem, search, machines[k / 3 % machines.size()], stepwise->state());
    }
    Solver whole(problem, search, {});
    whole.solve();
    EXPECT_TRUE(stepwise->state() == whole.state()) << search.algorithm;
  }
}

TEST(Peaks, ACheckpointIsRefusedForAnotherGoal) {
  const Problem problem = make_problem({.function = "himmelblau"});
  const std::string state = Solver(problem, tied, {}).state();
  EXPECT_TRUE(refused([&] { const Solver other(problem, local, {}, state); }, "its tolerance is 'the default'"));
  EXPECT_TRUE(refused([&] { const Solver other(problem, {.budget = 20'000}, {}, state); }, "its goal is 'peaks'"));
}

TEST(Polish, SharpensThePeaksOfThePapersMethods) {
  for (const char* algorithm : {"gem", "kgsa"}) {
    for (const auto& [budget, within] : {std::pair{30'000, 1e-6}, {200'000, 1e-13}}) {
      const SearchSpec search{.goal = Goal::peaks, .algorithm = algorithm, .budget = budget, .polish = true};
      EXPECT_TRUE(finds(on_square("(x1^2 - 1)^2 + (x2^2 - 4)^2"), search, every_pair({-1, 1}, {-2, 2}), within))
          << algorithm << " with " << budget;
    }
  }
}

TEST(PointIndex, FindsWhatSortingAllThePointsGives) {
  RandomGenerator random(Key{1});
  for (const std::size_t dimension : {1, 2, 7}) {
    // On a coarse grid, so that there are ties and doubles. In this box a unit is 1 / 8.
    const Landscape landscape{.lower = Numbers(dimension, 0), .upper = Numbers(dimension, 16)};
    const SearchBox box(landscape);
    Numbers cells(500 * dimension);
    for (double& cell : cells) cell = static_cast<double>(random.below(17));
    const Rows points{cells, dimension};
    PointIndex index(box);
    std::vector<std::uint32_t> present;
    for (std::uint32_t point = 0; point < points.size(); ++point) {
      const auto squared = [&](std::uint32_t other) { return squared_distance(points[other], points[point]); };
      const auto passes = [&](std::uint32_t other) { return point % 2 == 0 || other % 3 == 0; };
      const double reach = point % 5 == 0 ? 3 : infinity;
      std::vector<std::uint32_t> expected = present;
      std::erase_if(expected, [&](auto other) { return !passes(other) || squared(other) > reach * reach; });
      std::ranges::stable_sort(expected, {}, squared);
      expected.resize(std::min<std::size_t>(expected.size(), 4));
      std::vector<std::uint32_t> found;
      for (const auto& neighbour : index.nearest(points[point], 4, passes, reach / 8))
        found.push_back(neighbour.number);
      ASSERT_EQ(found, expected) << "point " << point << " in " << dimension;

      index.insert(point, points[point]);
      present.push_back(point);
      if (point % 4 != 3) continue;
      const std::uint32_t dropped = present[random.below(present.size())];
      index.erase(dropped, points[dropped]);
      std::erase(present, dropped);
    }
  }
}

TEST(PeakScore, CountsDistinctAccuratePoints) {
  const Function& himmelblau = find_named(catalogue(), "function", "cec2013/f4");
  const std::vector<Optimum> reported = {
      {{3, 2}, 200}, {{3.009, 2}, 200}, {{-2.8, 3.1}, 200 - 9e-6}, {{3.6, -1.8}, 200 - 2e-5}, {{0, 0}, 30}};
  const PeakScore score = score_peaks(himmelblau, reported);
  EXPECT_EQ(score.ratio, 0.5);
  EXPECT_DOUBLE_EQ(score.f1, 2 * 0.5 * 0.4 / (0.5 + 0.4));
  EXPECT_EQ(score_peaks(himmelblau, {}).f1, 0);
}

}  // namespace
}  // namespace blastopt::detail
