// The generators' distributions and repairs.
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

/// Kolmogorov and Smirnov's test, at a significance of about 1e-5.
template <class Cdf>
testing::AssertionResult follows(Numbers sample, Cdf cdf) {
  std::ranges::sort(sample);
  const auto size = static_cast<double>(sample.size());
  double gap = 0;
  for (std::size_t k = 0; k < sample.size(); ++k) {
    gap = std::max(gap, std::abs(cdf(sample[k]) - (static_cast<double>(k) + 0.5) / size));
  }
  if (gap * std::sqrt(size) < 2.5) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the statistic is " << gap * std::sqrt(size);
}

double normal_cdf(double x) { return std::erfc(-x / std::sqrt(2)) / 2; }

class Generators : public testing::TestWithParam<std::size_t> {
 protected:
  /// 200,000 coordinates in the box [-1, 1].
  [[nodiscard]] Numbers draw(Group group, double centre = 0) const {
    const Numbers point(GetParam(), centre);
    group.count = 200'000 / GetParam();
    group.key = {7, 3};
    group.centre = point.data();
    return rig.rows(group);
  }

  Rig rig{{.function = "sphere", .dimension = GetParam(), .bounds = {{-1, 1}}}, resolve({})};
};

INSTANTIATE_TEST_SUITE_P(Dimension, Generators, testing::Values(2, 50), testing::PrintToStringParamName());

TEST_P(Generators, UniformFillsTheBox) {
  EXPECT_TRUE(follows(draw({.source = Source::uniform}), [](double x) { return (x + 1) / 2; }));
}

TEST_P(Generators, BangIsNormal) {
  const Numbers sample = draw({.source = Source::bang, .scale = 0.005}, 0.25);
  EXPECT_TRUE(follows(sample, [](double x) { return normal_cdf((x - 0.25) / 0.01); }));
  const auto in_tails = std::ranges::count_if(sample, [](double x) { return std::abs(x - 0.25) > 0.035; });
  EXPECT_NEAR(static_cast<double>(in_tails), 2e5 * 2 * normal_cdf(-3.5), 45);
}

TEST_P(Generators, BangCoordinatesAreUncorrelated) {
  const Numbers sample = draw({.source = Source::bang, .scale = 0.005});
  for (std::size_t lag = 1; lag <= 70; ++lag) {
    double product = 0;
    double squares = 0;
    for (std::size_t k = lag; k < sample.size(); ++k) {
      const double a = sample[k] / 0.01;
      const double b = sample[k - lag] / 0.01;
      product += a * b;
      squares += (a * a - 1) * (b * b - 1) / 2;
    }
    EXPECT_LT(std::max(std::abs(product), std::abs(squares)) / std::sqrt(2e5), 5) << lag;
  }
}

TEST_P(Generators, BangRedrawsStrayCoordinatesUniformly) {
  const auto normal = [](double x) { return normal_cdf(x - 0.5); };
  const double stray = normal(-1) + 1 - normal(1);
  EXPECT_TRUE(follows(draw({.source = Source::bang, .scale = 0.5}, 0.5),
                      [&](double x) { return normal(x) - normal(-1) + stray * (x + 1) / 2; }));
}

TEST_P(Generators, ShrapnelIsASignedPowerOfAUniform) {
  for (const double exponent : {1.0, 3.5, 40.0, 2000.0}) {
    Numbers sample = draw({.source = Source::shrapnel, .scale = 0.5, .exponent = exponent});
    const double still = std::pow(0x1p-60, 1 / exponent);
    const auto size = static_cast<double>(sample.size());
    const auto zeros = static_cast<double>(std::erase(sample, 0.0));
    EXPECT_NEAR(zeros, size * still, 5 * std::sqrt(size * still * (1 - still)) + 1) << exponent;
    EXPECT_TRUE(follows(sample, [&](double x) {
      return 0.5 + std::copysign((std::pow(std::abs(x), 1 / exponent) - still) / (1 - still), x) / 2;
    })) << exponent;
  }
}

TEST_P(Generators, StrayShrapnelStopsAUniformShareOfTheWayToTheBox) {
  const std::size_t n = GetParam();
  const Numbers repaired = draw({.source = Source::shrapnel, .scale = 0.5, .exponent = 2}, 0.4);
  // The same steps from the middle never leave the box.
  const Numbers steps = draw({.source = Source::shrapnel, .scale = 0.5, .exponent = 2});
  Numbers shares;
  for (std::size_t start = 0; start < steps.size(); start += n) {
    const auto [low, high] = std::ranges::minmax(std::span(steps).subspan(start, n));
    const double reach = std::max({1.0, 0.4 + high, -0.4 - low});
    const auto towards = [&](std::size_t d) { return (0.4 + steps[start + d]) / reach - 0.4; };
    const auto longest =
        static_cast<std::size_t>(std::ranges::max_element(&steps[start], &steps[start] + n) - &steps[start]);
    const double share = reach > 1 ? (repaired[start + longest] - 0.4) / towards(longest) : 1;
    if (reach > 1) shares.push_back(share);
    for (std::size_t d = 0; d < n; ++d) ASSERT_NEAR(repaired[start + d], 0.4 + share * towards(d), 1e-12);
  }
  EXPECT_GT(shares.size(), 1000);
  EXPECT_TRUE(follows(shares, [](double share) { return share; }));
}

// An even box takes another path, on which the padding of a line lies in the box too.
TEST(Bounds, AnEvenBoxGivesThePointsOfAnUnevenOne) {
  for (const std::size_t dimension : {5, 21, 1030}) {
    std::vector<Interval> bounds(dimension, {3, 4});
    const Rig even({.function = "sphere", .bounds = bounds}, resolve({}));
    bounds.back().upper = 4 + 1e-15;
    const Rig uneven({.function = "sphere", .bounds = bounds}, resolve({}));
    const Numbers centre(dimension, 3.4);
    for (const Group& group : {Group::bang(40, {1}, centre.data(), 0.2),
                               Group::shrapnel(40, {1}, centre.data(), 0.6, static_cast<double>(dimension))})
      EXPECT_LT(squared_distance(even.rows(group), uneven.rows(group)), 1e-26) << dimension;
  }
}

TEST(Bounds, NoGeneratorLeavesTheBox) {
  const std::vector<Interval> awkward = {{0.1, 0.1}, {-1e-9, 3e-9}, {0.1, 0.3}, {-1e12, 7}, {1, 1 + 1e-15}};
  for (const Precision precision : {Precision::f64, Precision::f32}) {
    for (const std::size_t dimension : {5, 35}) {
      std::vector<Interval> bounds(dimension);
      for (std::size_t d = 0; d < dimension; ++d) bounds[d] = awkward[d % awkward.size()];
      for (const Hardware& hardware : every_backend(precision)) {
        const Rig rig({.function = "sphere", .bounds = bounds}, hardware);
        const Numbers centre = rig.rows(Group::uniform(1, {}));
        for (const Source source : {Source::uniform, Source::bang, Source::shrapnel}) {
          const Numbers rows = rig.rows({.source = source, .count = 500, .centre = centre.data(), .scale = 2});
          for (std::size_t k = 0; k < rows.size(); ++k) {
            const auto [lower, upper] = bounds[k % dimension];
            ASSERT_TRUE(rows[k] >= lower && rows[k] <= upper) << label(hardware) << ": " << rows[k];
          }
        }
      }
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
