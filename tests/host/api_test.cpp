// The public C++ interface, as a user sees it.
#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <blastopt/blastopt.hpp>
#include <cmath>
#include <filesystem>
#include <numbers>

namespace {

using blastopt::Objective;
using Point = std::span<const double>;
using Numbers = std::vector<double>;

struct Twisted {
  template <class X>
  auto operator()(const X& x) const {
    using std::cos, std::exp, std::fmax, std::pow;
    const auto mean = blastopt::sum(x, [](auto v) { return v; }) / static_cast<double>(x.size());
    auto value =
        blastopt::sum(x, [&](auto v, auto k) { return (k + 1) * pow(v - mean, 2) - cos(2 * std::numbers::pi * v); });
    value += blastopt::sum_of_neighbours(x, [](auto a, auto b) { return fmax(a, b); }) +
             blastopt::sum_of_neighbours(x, [](auto a, auto) { return a; });
    return value * blastopt::product(x, [](auto v) { return exp(v / 50); }) + blastopt::where(x[0] < x[1], x[0], -x[1]);
  }
};

double bowl(Point x) { return std::pow(x[0] - 1, 2) + std::pow(x[1] + 2, 2); }

const std::vector<blastopt::Bounds> square = {{-5, 5}, {-5, 5}};

TEST(Api, AFunctorGivesTheSameValuesCompiledAndPlain) {
  for (const std::size_t dimension : {2, 40}) {
    Numbers points(25 * dimension);
    for (std::size_t k = 0; k < points.size(); ++k) points[k] = std::sin(static_cast<double>(k * k));
    const Numbers plain = blastopt::evaluate([](Point x) { return Twisted{}(x); }, points, dimension);
    const Numbers compiled = blastopt::evaluate(Objective::compiled(Twisted{}), points, dimension);
    for (std::size_t k = 0; k < plain.size(); ++k) EXPECT_NEAR(compiled[k], plain[k], 1e-12 * (1 + std::abs(plain[k])));
  }
}

TEST(Api, AnOptimizerHandsOutAFewPointsAndTakesThemBackInAnyOrder) {
  const blastopt::Options options{.budget = 500, .seed = 1};
  blastopt::Optimizer optimizer({.bounds = square}, options);
  while (!optimizer.done()) {
    const Numbers first = optimizer.ask(1);
    const Numbers more = optimizer.ask(3);
    for (std::size_t end = more.size(); end > 0; end -= 2) {
      const Point x = Point(more).subspan(end - 2, 2);
      optimizer.tell(Numbers{bowl(x)}, x);
    }
    optimizer.tell(Numbers{bowl(first)});
  }
  EXPECT_EQ(optimizer.result().x, blastopt::minimize({bowl, square}, options).x);
}

TEST(Api, ManyWorkersShowAsASettingThatMakesTheRunAgain) {
  const blastopt::Result result = blastopt::minimize({bowl, square}, {.budget = 900, .seed = 1, .workers = 9});
  EXPECT_EQ(result.settings.at("batch"), "9");
  EXPECT_EQ(result.trace.front().evaluations, 9);
  EXPECT_EQ(blastopt::minimize({bowl, square}, {.settings = result.settings, .budget = 900, .seed = 1}).x, result.x);
}

TEST(Api, SplitGemTakesAFunctorApartWhetherItLoopsOrSums) {
  const auto looped = [](const auto& x) {
    auto total = 0 * x[0];
    for (std::size_t k = 0; k < x.size(); k += 2)
      total += pow(x[k] - x[k + 1], 2) + pow(x[k] - 0.01 * static_cast<double>(k), 2);
    return total;
  };
  const auto summed = [](const auto& x) {
    return blastopt::sum(x, [](auto v, auto k) { return pow(v - k / 100, 2); });
  };
  for (const Objective& objective : {Objective::compiled(looped), Objective::compiled(summed)}) {
    const blastopt::Result result = blastopt::minimize({objective, std::vector<blastopt::Bounds>(200, {-5, 5})},
                                                       {.algorithm = "split-gem", .seed = 1});
    EXPECT_TRUE(result.looks_inside);
    EXPECT_NEAR(result.x[150], 1.5, 1e-10);
  }
}

TEST(Api, AFunctorThatCannotBeRecordedIsRefused) {
  const auto nested = [](const auto& x) {
    return blastopt::sum(x, [&](auto a) { return blastopt::sum(x, [&](auto b) { return a * b; }); });
  };
  EXPECT_THROW(blastopt::minimize({Objective::compiled(nested), square}), std::invalid_argument);
  EXPECT_THROW(blastopt::minimize({Objective::compiled([](const auto& x) { return x[2]; }), square}),
               std::invalid_argument);
}

TEST(Api, EveryKindOfObjectiveAndAskTellMakeTheSameRun) {
  const blastopt::Options options{.algorithm = "gem", .budget = 3000, .seed = 4};
  const blastopt::Result expected = blastopt::minimize({bowl, square}, options);
  EXPECT_LT(expected.f, 1e-10);
  const auto batch = [](Point points, std::span<double> values) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = bowl(points.subspan(2 * k, 2));
  };
  const auto functor = [](const auto& x) { return pow(x[0] - 1, 2) + pow(x[1] + 2, 2); };
  for (const Objective& objective :
       {Objective::batch(batch), Objective::compiled(functor), Objective("(x1 - 1)^2 + (x2 + 2)^2")}) {
    EXPECT_EQ(blastopt::minimize({objective, square}, options).x, expected.x);
  }
  blastopt::Options threaded = options;
  threaded.workers = 3;
  EXPECT_EQ(blastopt::minimize({bowl, square}, threaded).x, expected.x);

  blastopt::Optimizer optimizer({.bounds = square}, options);
  EXPECT_THROW(optimizer.tell(Numbers(77)), std::invalid_argument);
  while (!optimizer.done()) {
    Numbers values(optimizer.ask().size() / 2);
    batch(optimizer.ask(), values);
    optimizer.tell(values);
  }
  EXPECT_EQ(optimizer.result().x, expected.x);
}

struct Broken {
  int code;
};

TEST(Api, AnExceptionReachesTheCallerFromAThread) {
  std::atomic<int> calls = 0;
  const auto fragile = [&](Point x) { return ++calls < 100 ? bowl(x) : throw Broken{7}; };
  EXPECT_THROW(blastopt::minimize({fragile, square}, {.seed = 1, .workers = 2}), Broken);
  EXPECT_THROW(blastopt::minimize({Objective::batch([](Point, std::span<double>) {}), square}, {.seed = 1}),
               std::runtime_error);
}

TEST(Api, StopsAtTheCallbacksWordAndStartsWhereItIsTold) {
  const auto enough = [](const blastopt::Progress& progress) { return progress.f == 0; };
  const blastopt::Result result = blastopt::minimize({bowl, square}, {.seed = 1, .start = {1, -2}, .callback = enough});
  EXPECT_EQ(result.stop, "callback");
  EXPECT_LT(result.evaluations, 20);
  EXPECT_THROW(blastopt::minimize({bowl, square}, {.budget = -1}), std::invalid_argument);
  EXPECT_THROW(blastopt::minimize({bowl, square}, {.start = {9, 0}}), std::invalid_argument);
}

TEST(Api, AskAndTellSeeksPeaksAsFindPeaksDoes) {
  const blastopt::Options options{.budget = 4000, .seed = 1, .local = true, .goal = "peaks"};
  blastopt::Optimizer optimizer({.bounds = square}, options);
  while (!optimizer.done()) optimizer.tell(blastopt::evaluate("himmelblau", optimizer.ask(), 2));
  const blastopt::Result expected = blastopt::find_peaks({"himmelblau", square}, options);
  ASSERT_EQ(optimizer.result().optima.size(), 4);
  for (std::size_t k = 0; k < 4; ++k) EXPECT_EQ(optimizer.result().optima[k].x, expected.optima.at(k).x);
  EXPECT_THROW(blastopt::Optimizer({.bounds = square}, {.trace = "t.csv"}), std::invalid_argument);
  EXPECT_THROW(blastopt::Optimizer({.bounds = square}, {.goal = "all"}), std::invalid_argument);
}

TEST(Api, TakesAPresetAndGivesATraceEvenIfItsFileCannotBeWritten) {
  const std::string folder = testing::TempDir() + "blastopt-api-" + std::to_string(getpid());
  std::filesystem::create_directory(folder);
  const auto remove_folder = [&](const blastopt::Progress& /*progress*/) {
    std::filesystem::remove(folder);
    return false;
  };
  try {
    blastopt::minimize({"gem/sphere"},
                       {.seed = 1, .callback = remove_folder, .trace = folder + "/t.csv", .preset = "paper"});
    FAIL();
  } catch (const blastopt::SaveError& error) {
    EXPECT_EQ(error.code(), std::errc::no_such_file_or_directory);
    EXPECT_EQ(error.result.algorithm, "gem");
    EXPECT_EQ(error.result.trace.back().evaluations, 1 + 7 * 100);  // The paper's grenade, shrapnel and iterations.
    EXPECT_EQ(error.result.trace.back().f, error.result.f);
  }
}

TEST(Api, FindsBothPeaksOnACircle) {
  const blastopt::Problem problem{.objective = "x1 * x2",
                                  .bounds = square,
                                  .maximize = true,
                                  .constraints = {{[](Point x) { return std::hypot(x[0], x[1]); }, {2, 2}}}};
  const blastopt::Result result = blastopt::find_peaks(problem, {.budget = 10'000, .seed = 1});
  ASSERT_EQ(result.optima.size(), 2);
  for (const blastopt::Optimum& optimum : result.optima) EXPECT_NEAR(optimum.f, 2, 1e-6);
}

TEST(PublicProblem, HasNamesScalesAndOpenEnds) {
  const blastopt::Result result = blastopt::minimize({.objective = "log(k / 1e-5)^2 + (n - 2.7)^2 - t",
                                                      .bounds = {{1e-9, 1}, {0, 9}, {}},
                                                      .constraints = {"1 <= n <= 2"},
                                                      .integers = {1},
                                                      .names = {"k", "n", "t"},
                                                      .logarithmic = {0}},
                                                     {.seed = 1});
  EXPECT_EQ(result.at_edge, std::vector<std::string>{"t"});
  EXPECT_GT(result.constraint_evaluations, 0);
}

TEST(PublicProblem, TakesConstraintsFromItsObjectiveOrFromTell) {
  const auto disc = [](Point x, std::span<double> limits) {
    limits[0] = x[0] * x[0] + x[1] * x[1] - 2;
    return x[0] + x[1];
  };
  const blastopt::Problem problem{.objective = disc, .bounds = {2, {-3, 3}}, .returns_constraints = 1};
  const blastopt::Options options{.budget = 300, .seed = 1};
  const blastopt::Result direct = blastopt::minimize(problem, options);
  EXPECT_NEAR(direct.f, -2, 1e-8);
  EXPECT_EQ(direct.constraint_evaluations, 300);
  blastopt::Optimizer optimizer(problem, options);
  while (!optimizer.done()) {
    const std::vector<double> x = optimizer.ask(1);
    std::array<double, 2> numbers{};
    numbers[0] = disc(x, std::span(numbers).last(1));
    optimizer.tell(numbers, x);
  }
  EXPECT_EQ(optimizer.result().x, direct.x);
  EXPECT_THROW(blastopt::minimize({.objective = disc, .bounds = problem.bounds}), std::invalid_argument);
  EXPECT_THROW(blastopt::minimize({.objective = "x1", .bounds = problem.bounds, .returns_constraints = 1}),
               std::invalid_argument);
}

}  // namespace
