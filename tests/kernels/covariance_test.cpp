#include "kernels/covariance.hpp"

#include "kernels/mirror.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

/// A A', from the steps that the unit vectors give.
Numbers covariance_of_steps(const Covariance& covariance) {
  const std::size_t n = covariance.size;
  Numbers sums(n * n);
  for (std::size_t k = 0; k < n; ++k) {
    Numbers unit(n);
    Numbers step(n);
    unit[k] = 1;
    covariance.shape(unit, step);
    for (std::size_t at = 0; at < n * n; ++at) sums[at] += step[at / n] * step[at % n];
  }
  return sums;
}

TEST(Covariance, StepsHaveTheMatrixThatWasAddedUp) {
  for (const std::size_t n : {1, 5, 70}) {
    for (const bool diagonal : {false, true}) {
      Covariance covariance(n, diagonal);
      covariance.scale(0.5);
      Numbers expected(n * n);
      for (std::size_t k = 0; k < n; ++k) expected[k * (n + 1)] = 0.5;
      for (std::uint64_t draw = 0; draw < 4; ++draw) {
        Numbers step(n);
        draw_normals({1, draw}, 0, step);
        covariance.add(0.3, step);
        step[0] = -step[0];
        for (std::size_t at = 0; at < n * n; ++at)
          expected[at] += diagonal && at / n != at % n ? 0 : 0.3 * step[at / n] * step[at % n];
      }
      ASSERT_TRUE(covariance.factorise());
      covariance.reverse(0);
      for (int pass = 0; pass < 2; ++pass, covariance.factorise()) {
        const Numbers found = covariance_of_steps(covariance);
        for (std::size_t at = 0; at < n * n; ++at) ASSERT_NEAR(found[at], expected[at], 1e-12) << n;
      }
      covariance.add(-1e3, Numbers(n, 1));
      EXPECT_FALSE(covariance.factorise());
    }
  }
}

TEST(Covariance, NormalsAreThoseOfTheSharedTable) {
  Numbers variates(3000);
  draw_normals({7, 2}, 37, variates);
  for (std::size_t k = 0; k < variates.size(); ++k)
    ASSERT_EQ(variates[k], noise_at({{7, 2}, Stream::step, Distribution::normal}, 37 + k));
}

TEST(Mirrors, FoldEverythingIntoTheBoundsWithoutAJump) {
  const Mirrors<> mirrors{2, 12};
  const auto fold = [&](Scalar<double> x) { return mirrors.folded(x).raw; };
  for (int k = -3000; k < 4000; ++k) {
    const double x = k / 100.0;
    const double folded = fold(x);
    ASSERT_TRUE(folded >= 2 && folded <= 12);
    ASSERT_NEAR(fold(x + 0.01), folded, 0.0100001);
    ASSERT_NEAR(fold(mirrors.unfolded(folded)), folded, 1e-14);
  }
  EXPECT_EQ(fold(3.3), 3.3);
  EXPECT_EQ(fold(1.5), 2);
  EXPECT_EQ(fold(13.5), 11.5);
  for (const double wild : {not_a_number, infinity, -infinity, 1e308}) EXPECT_TRUE(fold(wild) >= 2 && fold(wild) <= 12);
}

TEST(Mirrors, FoldRowsAsTheyFoldEachCoordinate) {
  constexpr std::size_t dimension = 37;
  Numbers lower(dimension, -1);
  Numbers upper(dimension, 3);
  const Numbers mean(dimension, 2);
  lower[5] = upper[5] = 2;
  Numbers steps(20 * dimension);
  draw_normals(Key{1}, 0, steps);
  steps[0] = steps[dimension - 1] = not_a_number;
  Numbers rows = steps;
  place_steps(lower, upper, mean, 0.5, rows);
  for (std::size_t at = 0; at < rows.size(); ++at)
    ASSERT_EQ(rows[at], at % dimension == 5 ? 2 : Mirrors<>(-1, 3).folded(2 + 2 * steps[at]).raw) << at;
}

}  // namespace
}  // namespace blastopt::detail
