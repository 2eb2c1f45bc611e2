// The maths layer's errors in ulps, against long double. docs/architecture.md quotes what this prints.
#include "functions/maths.hpp"

#include <random>

#include "kernels/quick_maths.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

template <class T>
class Maths : public testing::Test {
 protected:
  using Limits = std::numeric_limits<T>;
  static constexpr bool wide = sizeof(T) == 8;

  static double ulps(T got, long double exact) {
    if (std::isinf(static_cast<T>(exact))) return got == static_cast<T>(exact) ? 0 : infinity;
    const int exponent = std::max(exact == 0 ? INT_MIN : std::ilogb(exact), Limits::min_exponent - 1);
    const long double error = std::abs(got - exact) / std::ldexp(1.0L, exponent - Limits::digits + 1);
    return std::isnan(error) ? infinity : static_cast<double>(error);
  }

  /// Samples evenly over the bit patterns from 0 to each end, and evenly over the values of a few nested ranges.
  static std::vector<T> arguments(T lower, T upper) {
    std::mt19937_64 random(2009);
    std::vector<T> all = {lower, upper};
    for (int k = 0; k < 100'000; ++k) {
      for (const T end : {lower, upper}) {
        if (end == 0) continue;
        const auto bits = static_cast<BitsOf<T>>(random() % std::bit_cast<BitsOf<T>>(std::abs(end)) + 1);
        all.push_back(std::copysign(std::bit_cast<T>(bits), end));
        for (const T reach : {T(2), T(100), std::abs(end)}) {
          const double share = static_cast<double>((random() >> 11) + 1) * 0x1p-53;
          all.push_back(static_cast<T>(std::copysign(std::min(reach, std::abs(end)), end) * share));
        }
      }
    }
    return all;
  }

  template <class Ours, class Exact>
  static double worst(const char* name, const std::vector<T>& xs, Ours ours, Exact exact) {
    double most = 0;
    for (const T x : xs) most = std::max(most, ulps(ours(Scalar<T>(x)).raw, exact(static_cast<long double>(x))));
    fmt::print("{} in {}: {:.2f} ulps\n", name, wide ? "f64" : "f32", most);
    return most;
  }
};

using Precisions = testing::Types<double, float>;
TYPED_TEST_SUITE(Maths, Precisions, );

constexpr long double long_pi = std::numbers::pi_v<long double>;

TYPED_TEST(Maths, SinPiSquared) {
  const auto xs = this->arguments(-TestFixture::Limits::max(), TestFixture::Limits::max());
  const auto exact = [](long double x) { return std::pow(std::sin(long_pi * std::remainder(x, 1.0L)), 2); };
  EXPECT_LE(this->worst(
                "sin^2(pi x)", xs, [](auto x) { return sin_pi_squared(x); }, exact),
            9);
}

TYPED_TEST(Maths, SineAndCosine) {
  const TypeParam limit = TestFixture::wide ? 1e12 : 1e5;
  auto xs = this->arguments(-limit, limit);
  // The zeros of either are where a reduction fails first.
  for (int k = 1; k < 60'000; ++k) xs.push_back(static_cast<TypeParam>(k * long_pi / 2));
  EXPECT_LE(this->worst(
                "sin", xs, [](auto x) { return sin(x); }, [](long double x) { return std::sin(x); }),
            3);
  EXPECT_LE(this->worst(
                "cos", xs, [](auto x) { return cos(x); }, [](long double x) { return std::cos(x); }),
            3);
}

TYPED_TEST(Maths, SineAndCosineOfHugeArgumentsAreThoseOfANeighbour) {
  const TypeParam epsilon = TestFixture::Limits::epsilon();
  for (const TypeParam x : this->arguments(-TestFixture::Limits::max(), TestFixture::Limits::max())) {
    const long double allowed = std::min(2.0L, 4 * epsilon * (1 + std::abs(static_cast<long double>(x))));
    const TypeParam sine = sin(Scalar<TypeParam>(x)).raw;
    const TypeParam cosine = cos(Scalar<TypeParam>(x)).raw;
    ASSERT_LE(std::abs(sine - std::sin(static_cast<long double>(x))), allowed) << x;
    ASSERT_LE(std::abs(cosine - std::cos(static_cast<long double>(x))), allowed) << x;
    ASSERT_LE(std::max(std::abs(sine), std::abs(cosine)), 1 + epsilon) << x;
  }
}

TYPED_TEST(Maths, Exponentials) {
  const TypeParam most = TestFixture::Limits::max();
  auto xs = this->arguments(-most, most);
  for (const TypeParam x : this->arguments(-760, 760)) xs.push_back(x);
  EXPECT_LE(this->worst(
                "exp", xs, [](auto x) { return exp(x); }, [](long double x) { return std::exp(x); }),
            1.5);
  const auto exact = [](long double x) { return std::expm1(x); };
  EXPECT_LE(this->worst(
                "expm1", this->arguments(-most, 0), [](auto x) { return expm1_negative(x); }, exact),
            2);
}

TYPED_TEST(Maths, Logarithms) {
  const auto xs = this->arguments(0, TestFixture::Limits::max());
  EXPECT_LE(this->worst(
                "log", xs, [](auto x) { return log(x); }, [](long double x) { return std::log(x); }),
            1.5);
}

using QuickMaths = Maths<float>;

TEST_F(QuickMaths, KeepSixDigits) {
  auto xs = arguments(0, 0x1p125F);
  std::erase_if(xs, [](float x) { return x < 0x1p-125F; });
  EXPECT_LE(worst(
                "quick log2", xs, [](auto x) { return quick_log2(x); }, [](long double x) { return std::log2(x); }),
            24);
  const auto exact = [](long double v) { return std::log1p(-v) / std::numbers::ln2_v<long double>; };
  EXPECT_LE(worst(
                "quick log2(1 - v)", arguments(0, 1 - Limits::epsilon()),
                [](auto v) { return quick_log2_of_one_minus(v); }, exact),
            24);
  EXPECT_LE(worst(
                "quick sin(pi r)", arguments(-0.5, 0.5), [](auto r) { return quick_sin_pi(r); },
                [](long double r) { return std::sin(long_pi * r); }),
            24);
  for (const float r : arguments(-0.5, 0.5)) ASSERT_NEAR(quick_cos_pi(Scalar<float>(r)).raw, std::cos(pi * r), 3e-7);
  EXPECT_LE(worst(
                "quick exp2", arguments(-125, 125), [](auto x) { return quick_exp2(x); },
                [](long double x) { return std::exp2(x); }),
            4);
}

TYPED_TEST(Maths, ThoseOfFormulas) {
  const auto xs = this->arguments(-TestFixture::Limits::max(), TestFixture::Limits::max());
  // Each is reduced to where long double's own error in pi does not matter.
  const auto sine = [](long double x) {
    const long double r = std::remainder(x, 2.0L);
    return std::copysign(std::sin(long_pi * std::min(std::abs(r), 1 - std::abs(r))), r);
  };
  const auto cosine = [&](long double x) { return sine(0.5L - std::abs(std::remainder(x, 2.0L))); };
  EXPECT_LE(this->worst(
                "sin(pi x)", xs, [](auto x) { return sin_pi(x); }, sine),
            4);
  EXPECT_LE(this->worst(
                "cos(pi x)", xs, [](auto x) { return cos_pi(x); }, cosine),
            5);
  EXPECT_LE(this->worst(
                "tanh", xs, [](auto x) { return tanh(x); }, [](long double x) { return std::tanh(x); }),
            4);
  EXPECT_LE(this->worst(
                "sinh", xs, [](auto x) { return hyperbolic(x, true); }, [](long double x) { return std::sinh(x); }),
            6);
  EXPECT_LE(this->worst(
                "cosh", xs, [](auto x) { return hyperbolic(x, false); }, [](long double x) { return std::cosh(x); }),
            6);
  EXPECT_LE(this->worst(
                "atan", xs, [](auto x) { return atan(x); }, [](long double x) { return std::atan(x); }),
            7);
}

TYPED_TEST(Maths, PowersFollowTheCLibraryInEveryKindOfCase) {
  using T = TypeParam;
  for (const T base : {0.0, 1.0, -1.0, 2.0, -2.0, 0.3, -7.5, infinity, not_a_number}) {
    for (const T exponent : {0.0, 1.0, 5.0, -3.0, 0.5, -1.7, 30.0}) {
      const T got = pow(Scalar<T>(base), Scalar<T>(exponent)).raw;
      const long double exact = std::pow(static_cast<long double>(base), static_cast<long double>(exponent));
      EXPECT_TRUE(std::isnan(exact) ? std::isnan(got) : this->ulps(got, exact) < 20) << base << '^' << exponent;
    }
  }
  EXPECT_EQ(pow(Scalar<T>(-1), Scalar<T>(101)).raw, -1);
  EXPECT_EQ(pow(Scalar<T>(3), Scalar<T>(11)).raw, 177147);
}

TYPED_TEST(Maths, SpecialValues) {
  using V = Scalar<TypeParam>;
  for (const V x : {sin(V(infinity)), cos(V(-infinity)), sin_pi_squared(V(infinity)), log(V(-1)), log(V(not_a_number)),
                    exp(V(not_a_number)), expm1_negative(V(not_a_number)), sin(V(not_a_number))}) {
    EXPECT_TRUE(std::isnan(x.raw));
  }
  EXPECT_EQ(exp(V(infinity)).raw, infinity);
  EXPECT_EQ(exp(V(-infinity)).raw, 0);
  EXPECT_EQ(exp(V(0)).raw, 1);
  EXPECT_EQ(log(V(infinity)).raw, infinity);
  EXPECT_EQ(log(V(1)).raw, 0);
}

}  // namespace
}  // namespace blastopt::detail
