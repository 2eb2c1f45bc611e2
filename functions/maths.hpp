// Elementary functions from IEEE operations and explicit FMA alone, so that every back end gets the same bits.
//
// Each polynomial is a weighted minimax fit on the interval named beside it, rounded one coefficient at a time.
// scripts/fit-polynomials makes such fits. tests/maths_test.cpp measures the errors, and docs/architecture.md states
// them.
#pragma once

#include <limits>
#include <numbers>

#include "functions/scalar.hpp"

namespace blastopt::detail {

inline constexpr double pi = std::numbers::pi;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <Number V>
struct Format {
  using Word = BitsOf<typename V::Element>;
  static constexpr bool wide = sizeof(Word) == 8;
  static constexpr int fraction_bits = wide ? 52 : 23;
  static constexpr int sign_bit = wide ? 63 : 31;
  static constexpr Word bias = wide ? 1023 : 127;
  /// Adding this rounds a small number to an integer, and leaves that integer in the low bits.
  static constexpr double rounder = wide ? 0x1.8p52 : 0x1.8p23;
  static constexpr double smallest_normal = wide ? 0x1p-1022 : 0x1p-126;
  // Constants split into parts, each the rounding error of those before.
  static constexpr double pi_1 = wide ? 0x1.921fb54442d18p+1 : 0x1.921fb6p+1;
  static constexpr double pi_2 = wide ? 0x1.1a62633145c07p-53 : -0x1.777a5cp-24;
  static constexpr double pi_3 = wide ? -0x1.f1976b7ed8fbcp-109 : -0x1.ee59dap-49;
  static constexpr double ln2_1 = wide ? 0x1.62e42fefa39efp-1 : 0x1.62e43p-1;
  static constexpr double ln2_2 = wide ? 0x1.abc9e3b39803fp-56 : -0x1.05c61p-29;
};

template <Number V>
using Like = std::type_identity_t<V>;

template <Number V>
BLASTOPT_INLINE V square(V x) {
  return x * x;
}

template <Number V>
BLASTOPT_INLINE V cube(V x) {
  return x * x * x;
}

/// NaN stays NaN.
template <Number V>
BLASTOPT_INLINE V clamp(V x, Like<V> lower, Like<V> upper) {
  return min(max(x, lower), upper);
}

/// c0 + c1 x + c2 x^2 + ...
template <Number V, class... Rest>
BLASTOPT_INLINE V polynomial(V x, double c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return c0;
  } else {
    return fma(polynomial(x, rest...), x, V(c0));
  }
}

/// Negates the lanes in which the lowest bit of `bits` is set.
template <Number V>
BLASTOPT_INLINE V negate_if_odd(V x, typename V::Bits bits) {
  return V::from_bits(x.bits() ^ (bits << Format<V>::sign_bit));
}

/// sin(pi r) for |r| <= 1/2.
template <Number V>
BLASTOPT_INLINE V sin_pi_reduced(V r) {
  if constexpr (Format<V>::wide) {
    return r * polynomial(r * r, 3.1415926535897927, -5.167712780049735, 2.5501640398590295, -0.5992645287617898,
                          0.08214587812303797, -0.007370360384203194, 0.0004659758104494198, -2.112105059776442e-05);
  } else {
    return r * polynomial(r * r, 3.1415927, -5.1677217, 2.5502765, -0.59942746, 0.07974743);
  }
}

/// sin^2(pi x). As 1 - cos(2 pi x) is twice this, it is the cheap cosine, and it stays accurate near its zeros.
template <Number V>
BLASTOPT_INLINE V sin_pi_squared(V x) {
  return square(sin_pi_reduced(less_rint(x)));
}

/// sin(x) for the x nearest `turns` times pi; `parity` holds in its lowest bit whether to negate.
template <Number V>
BLASTOPT_INLINE V sin_near(V x, V turns, typename V::Bits parity) {
  using F = Format<V>;
  // The clamp acts only on huge arguments, whose reduction is inexact: it keeps their sine within [-1, 1].
  const V r = clamp(fma(turns, V(-F::pi_3), fma(turns, V(-F::pi_2), fma(turns, V(-F::pi_1), x))), -1.6, 1.6);
  const V t = r * r;
  V tail;
  if constexpr (F::wide) {
    tail = polynomial(t, -0.16666666666666666, 0.008333333333333193, -0.00019841269841204805, 2.7557319209973295e-06,
                      -2.505210674081148e-08, 1.6058932147203868e-10, -7.642776673948658e-13, 2.7187653913776488e-15);
  } else {
    tail = polynomial(t, -0.16666658, 0.008333031, -0.00019806954, 2.5997817e-06);
  }
  return negate_if_odd(fma(r * t, tail, r), parity);
}

template <Number V>
BLASTOPT_INLINE V sin(V x) {
  const V rounded = fma(x, V(1 / pi), V(Format<V>::rounder));
  return sin_near(x, rounded - Format<V>::rounder, rounded.bits());
}

template <Number V>
BLASTOPT_INLINE V cos(V x) {
  const V rounded = fma(x, V(1 / pi), V(0.5)) + Format<V>::rounder;
  return sin_near(x, (rounded - Format<V>::rounder) - 0.5, rounded.bits());
}

/// 2^k for a whole k in the range of normal numbers.
template <Number V>
BLASTOPT_INLINE V power_of_two(V k) {
  using F = Format<V>;
  return V::from_bits((k + (F::rounder + F::bias)).bits() << F::fraction_bits);
}

/// e^x as 2^exponent (1 + excess).
template <Number V>
struct Exponential {
  V exponent;
  V excess;

  BLASTOPT_INLINE explicit Exponential(V x) {
    using F = Format<V>;
    exponent = fma(x, V(std::numbers::log2e), V(F::rounder)) - F::rounder;
    const V r = fma(exponent, V(-F::ln2_2), fma(exponent, V(-F::ln2_1), x));
    V tail;  // (e^r - 1 - r) / r^2 for |r| <= 0.347
    if constexpr (F::wide) {
      tail = polynomial(r, 0.5000000000000006, 0.16666666666666677, 0.041666666666573454, 0.008333333333320769,
                        0.0013888888932480424, 0.0001984126988924748, 2.4801504279160928e-05, 2.755724049952309e-06,
                        2.762640741756461e-07, 2.5110452606268954e-08);
    } else {
      tail = polynomial(r, 0.5, 0.16666543, 0.041666448, 0.008366558, 0.0013936559);
    }
    excess = fma(r * r, tail, r);
  }
};

template <Number V>
BLASTOPT_INLINE V exp(V x) {
  constexpr double limit = Format<V>::wide ? 750 : 110;
  const Exponential<V> e(clamp(x, -limit, limit));
  // Two factors, because the whole power of two may not be representable where the result still is.
  const V half = rint(e.exponent * 0.5);
  return (e.excess + 1) * power_of_two(half) * power_of_two(e.exponent - half);
}

/// e^x - 1 for x <= 0.
template <Number V>
BLASTOPT_INLINE V expm1_negative(V x) {
  const Exponential<V> e(max(x, -80));
  const V scale = power_of_two(e.exponent);
  return fma(scale, e.excess, scale - 1);
}

/// ln(x 2^bonus) for a positive, normal x.
template <Number V>
BLASTOPT_INLINE V log_in_range(V x, Like<V> bonus = 0) {
  using F = Format<V>;
  using Bits = typename V::Bits;
  // Splits x into 2^exponent (1 + f), with 1 + f between sqrt(1/2) and sqrt(2).
  const Bits root_half = V(std::numbers::sqrt2 / 2).bits();
  const Bits moved = x.bits() + (V(1).bits() - root_half);
  const V exponent = V::from_bits((moved >> F::fraction_bits) + V(F::rounder).bits()) - (F::rounder + F::bias) + bonus;
  const V f = V::from_bits((moved & Bits((typename F::Word{1} << F::fraction_bits) - 1)) + root_half) - 1;
  const V s = f / (f + 2);
  const V t = s * s;
  V tail;  // (2 atanh(s) / s - 2) / s^2 for |s| <= 0.1716
  if constexpr (F::wide) {
    tail = polynomial(t, 0.6666666666666735, 0.3999999999941056, 0.2857142874322901, 0.2222219849118917,
                      0.18183568452330018, 0.1531394705402201, 0.14796973515721623);
  } else {
    tail = polynomial(t, 0.66666776, 0.3997758, 0.29870942);
  }
  return fma(exponent, V(F::ln2_1), f + fma(s, fma(t, tail, -f), exponent * F::ln2_2));
}

template <Number V>
BLASTOPT_INLINE V log(V x) {
  const auto subnormal = x < Format<V>::smallest_normal;
  const V finite = log_in_range(select(subnormal, x * 0x1p60, x), select(subnormal, V(-60), V(0)));
  const V special = select(x == 0, V(-infinity), select(x > 0, x, V(not_a_number)));
  return select(x > 0 && x < infinity, finite, special);
}

}  // namespace blastopt::detail
