// The examples of docs/cpp.md compile and run.
#include <gtest/gtest.h>

#include <blastopt/blastopt.hpp>
#include <cmath>
#include <numbers>

namespace {

TEST(Manual, TheCppExamplesRun) {
  // What they take for granted.
  const std::vector<blastopt::Bounds> bounds = {{-5, 5}, {-5, 5}};
  std::size_t evaluated = 0;
  const auto values_of = [&](std::span<const double> points) {
    evaluated += points.size() / 2;
    return blastopt::evaluate("sphere", points, 2);
  };
#include <manual_examples.inc>
  EXPECT_EQ(evaluated, 10'000);
}

}  // namespace
