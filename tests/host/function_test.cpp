// blastopt::Function, as a user sees it.
#include <gtest/gtest.h>

#include <blastopt/blastopt.hpp>
#include <cmath>
#include <numbers>
#include <thread>

namespace function_test {
namespace {

using blastopt::Function;

template <class T>
std::vector<T> wavy_numbers(std::size_t count) {
  std::vector<T> numbers(count);
  for (std::size_t k = 0; k < count; ++k) numbers[k] = static_cast<float>(4 * std::sin(static_cast<double>(k * k)));
  return numbers;
}

TEST(PublicFunction, GivesTheTextbooksValuesForAPointAndForBatchesOfEitherPrecision) {
  const Function f("rastrigin", 3, {.shift = {1, -2, 0.5}});
  const auto points = wavy_numbers<double>(3 * 21);
  std::vector<double> values(21);
  std::vector<float> narrow(21);
  f(points, values);
  f(wavy_numbers<float>(3 * 21), narrow);
  for (std::size_t k = 0; k < values.size(); ++k) {
    double expected = 0;
    for (const double z : {points[3 * k] - 1, points[3 * k + 1] + 2, points[3 * k + 2] - 0.5})
      expected += z * z + 10 - 10 * std::cos(2 * std::numbers::pi * z);
    EXPECT_NEAR(values[k], expected, 1e-12);
    EXPECT_EQ(narrow[k], static_cast<float>(values[k]));
    EXPECT_EQ(f(std::span(points).subspan(3 * k, 3)), values[k]);
  }
  EXPECT_EQ(f.evaluations(), 63);
  EXPECT_EQ(f.optimum().value_or(blastopt::Optimum{}).x, (std::vector{1.0, -2.0, 0.5}));
  EXPECT_EQ(f.bounds().at(2).upper, 5.12);
}

TEST(PublicFunction, IsSearchedInItsOwnBoxOrAnotherAndCountsThat) {
  const Function f("bbob/f8", 4, {.instance = 2, .shift_seed = 1});
  const blastopt::Optimum optimum = f.optimum().value_or(blastopt::Optimum{});
  const blastopt::Result result = blastopt::minimize(f, {.target = optimum.f + 1e-9, .seed = 1});
  EXPECT_EQ(result.stop, "target");
  EXPECT_EQ(f.evaluations(), result.evaluations);
  const blastopt::Result narrow = blastopt::minimize({f, {4, {0, 1}}}, {.budget = 500, .seed = 1});
  EXPECT_EQ(f(narrow.x), narrow.f);
  EXPECT_EQ(blastopt::find_peaks(Function("himmelblau"), {.seed = 1}).optima.size(), 4);
  // What 0.2.0 took for a Problem still is one.
  EXPECT_LT(blastopt::minimize({"himmelblau"}, {.seed = 1}).f, 1e-9);
}

TEST(PublicFunction, ServesAsAConstraintWithItsShift) {
  const Function distance("sphere", 2, {.shift = {3, 0}});
  const blastopt::Result result =
      blastopt::minimize({.objective = "x1", .bounds = {2, {-5, 5}}, .constraints = {{distance, {0, 1}}}}, {.seed = 1});
  EXPECT_NEAR(result.f, 2, 1e-6);
}

TEST(PublicFunction, TakesAFunctorAndLendsASearchItsPrecision) {
  const auto bowl = [](const auto& x) { return blastopt::sum(x, [](auto v) { return v * v + 0.1; }); };
  const Function f(blastopt::Objective::compiled(bowl), 2, {.precision = "f32"});
  EXPECT_EQ(f(std::vector{0.0, 0.0}), 0.2F);
  EXPECT_FALSE(f.optimum());
  EXPECT_TRUE(std::isinf(f.bounds()[0].lower));
  EXPECT_EQ(blastopt::minimize({f, {2, {-1, 1}}}, {.seed = 1}).f, 0.2F);
}

TEST(PublicFunction, MayBeSharedByThreads) {
  const Function f("bbob/f21", 20);
  const auto points = wavy_numbers<double>(20 * 300);
  std::vector<double> expected(300);
  f(points, expected);
  std::vector<std::thread> threads;
  for (std::size_t count : {300, 7, 100, 33}) {
    threads.emplace_back([&, count] {
      std::vector<double> values(count);
      for (int round = 0; round < 50; ++round) {
        f(std::span(points).first(20 * count), values);
        EXPECT_TRUE(std::equal(values.begin(), values.end(), expected.begin()));
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(f.evaluations(), 300 + 50 * 440);
}

TEST(PublicFunction, RefusesBadInput) {
  const Function f("sphere", 3);
  std::vector<double> values(2);
  EXPECT_THROW(f(std::vector{1.0, 2.0}), std::invalid_argument);
  EXPECT_THROW(f(wavy_numbers<double>(9), values), std::invalid_argument);
  EXPECT_THROW(blastopt::minimize({f, {2, {0, 1}}}), std::invalid_argument);
  EXPECT_THROW(Function("sphere"), std::invalid_argument);
  EXPECT_THROW(Function("sphere", 2, {.instance = 1}), std::invalid_argument);
  EXPECT_THROW(Function(f, 3), std::invalid_argument);
  EXPECT_EQ(f.evaluations(), 0);
}

}  // namespace
}  // namespace function_test
