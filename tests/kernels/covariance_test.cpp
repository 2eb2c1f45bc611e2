#include "kernels/covariance.hpp"

#include "kernels/mirror.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

PaddedRows normal_rows(std::size_t count, std::size_t size, std::uint64_t draw) {
  PaddedRows rows(size, /*aligned=*/true);
  rows.resize(count);
  RandomGenerator random({1, draw});
  for (std::size_t at = 0; at < count * size; ++at) rows[at / size][at % size] = random.normal();
  return rows;
}

/// A A', from the steps that the unit vectors give.
Numbers covariance_of_steps(const Covariance& covariance) {
  const std::size_t n = covariance.size();
  PaddedRows units(n, /*aligned=*/false);
  PaddedRows steps(n, /*aligned=*/true);
  units.resize(n);
  steps.resize(n);
  for (std::size_t k = 0; k < n; ++k) units[k][k] = 1;
  covariance.shape(units.slice(0, n), steps[0]);
  Numbers sums(n * n);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t at = 0; at < n * n; ++at) sums[at] += steps[k][at / n] * steps[k][at % n];
  }
  return sums;
}

/// Returns the factor that it ends with.
Numbers check_covariance(const AlgebraKernels& kernels, std::size_t n, bool diagonal) {
  const Numbers weights = {0.3, 0.1, -1e-3, 0.7, 0.2};
  PaddedRows steps = normal_rows(weights.size(), n, 0);
  Covariance covariance(kernels, n, diagonal);
  covariance.update(0.5, weights.data(), steps.slice(0, weights.size()));
  EXPECT_TRUE(covariance.factorise());
  covariance.reverse(n / 2);
  Numbers expected(n * n);
  for (std::size_t k = 0; k < n; ++k) expected[k * (n + 1)] = 0.5;
  for (std::size_t point = 0; point < weights.size(); ++point) {
    double* step = steps[point];
    step[n / 2] *= -1;
    for (std::size_t at = 0; at < n * n; ++at)
      expected[at] += diagonal && at / n != at % n ? 0 : weights[point] * step[at / n] * step[at % n];
  }
  for (int pass = 0; pass < 2; ++pass, covariance.factorise())
    EXPECT_LT(squared_distance(covariance_of_steps(covariance), expected), 1e-24) << n;
  Numbers factor = covariance.entries(Covariance::Part::factor);
  const double too_negative = -1e6;
  covariance.update(1, &too_negative, steps.slice(0, 1));
  EXPECT_FALSE(covariance.factorise());
  return factor;
}

TEST(Covariance, StepsHaveTheMatrixThatWasAddedUpAndTheSameBitsEverywhere) {
  for (const std::size_t n : {1, 3, 5, 16, 17, 70}) {
    for (const bool diagonal : {false, true}) {
      const Numbers factor = check_covariance(widest_instruction_set().algebra, n, diagonal);
      for (const InstructionSet* kernels : every_instruction_set())
        EXPECT_EQ(check_covariance(kernels->algebra, n, diagonal), factor);
    }
  }
}

TEST(Covariance, NormalsAreThoseOfTheSharedTable) {
  for (const InstructionSet* kernels : every_instruction_set()) {
    Numbers variates(5000 + strip);
    kernels->algebra.normals({7, 2}, 37, 5000, variates.data());
    for (std::size_t k = 0; k < 5000; ++k)
      ASSERT_EQ(variates[k], noise_at({{7, 2}, Stream::step, Distribution::normal}, 37 + k));
  }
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
  for (const InstructionSet* kernels : every_instruction_set()) {
    for (const std::size_t dimension : {3, 37}) {
      Numbers lower(dimension, -1);
      Numbers upper(dimension, 3);
      const Numbers mean(dimension, 2);
      lower[1] = upper[1] = 2;
      PaddedRows steps = normal_rows(20, dimension, 1);
      steps[0][0] = steps[0][dimension - 1] = not_a_number;
      Numbers rows(20 * dimension + strip);
      kernels->algebra.place(lower.data(), upper.data(), mean.data(), 0.5, steps.slice(0, 20), rows.data());
      for (std::size_t at = 0; at < 20 * dimension; ++at) {
        const double step = steps[at / dimension][at % dimension];
        ASSERT_EQ(rows[at], at % dimension == 1 ? 2 : Mirrors<>(-1, 3).folded(2 + 2 * step).raw) << at;
      }
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
