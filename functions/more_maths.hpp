// Elementary functions that only users' formulas need, built on those of maths.hpp.
#pragma once

#include "functions/maths.hpp"

namespace blastopt::detail {

template <Number V>
BLASTOPT_INLINE V with_sign_of(V size, V x) {
  return negate_if_odd(size, x.bits() >> Format<V>::sign_bit);
}

template <Number V>
BLASTOPT_INLINE V max_or_nan(V a, V b) {
  return select(b == b, max(a, b), b);  // NOLINT(misc-redundant-expression): it is false for NaN
}

/// x less the nearest even number, so from -1 to 1, exactly.
template <Number V>
BLASTOPT_INLINE V within_one(V x) {
  return fma(rint(x * 0.5), V(-2), x);
}

template <Number V>
BLASTOPT_INLINE V sin_pi(V x) {
  const V r = within_one(x);
  return with_sign_of(sin_pi_reduced(min(abs(r), 1 - abs(r))), r);
}

template <Number V>
BLASTOPT_INLINE V cos_pi(V x) {
  const V turns = abs(less_rint(x * 0.5));
  // The fit falls a hair short at its end, and a cosine of exactly 1 is what puts many a minimum at exactly 0.
  return select(turns == 0, V(1), sin_pi_reduced(fma(turns, V(-2), V(0.5))));
}

template <Number V>
BLASTOPT_INLINE V tanh(V x) {
  const V less_one = expm1_negative(-2 * abs(x));
  return with_sign_of(abs(less_one / (less_one + 2)), x);
}

/// e^|x| (1 + sign e^(-2 |x|)) / 2, in halves so that it overflows no sooner than the result.
template <Number V>
BLASTOPT_INLINE V hyperbolic(V x, bool sine) {
  const V root = exp(abs(x) * 0.5);
  const V less_one = expm1_negative(-2 * abs(x));
  const V size = root * (0.5 * (sine ? abs(less_one) : less_one + 2)) * root;
  return sine ? with_sign_of(size, x) : size;
}

template <Number V>
BLASTOPT_INLINE V atan(V x) {
  const auto steep = abs(x) > 1;
  V r = select(steep, 1 / abs(x), abs(x));
  // Halving the angle twice makes the series short.
  for (int halving = 0; halving < 2; ++halving) r = r / (1 + sqrt(fma(r, r, V(1))));
  V series = 0;
  for (int k = Format<V>::wide ? 11 : 5; k >= 0; --k) series = fma(series, -r * r, V(1.0 / (2 * k + 1)));
  const V angle = 4 * r * series;
  return with_sign_of(select(steep, pi / 2 - angle, angle), x);
}

/// Small whole exponents multiply, so that 2^3 is exactly 8. Others err by about |exponent ln(base)| ulps.
template <Number V>
BLASTOPT_INLINE V pow(V base, V exponent) {
  const auto whole = rint(exponent) == exponent;
  V left = select(whole && abs(exponent) <= 64, abs(exponent), V(0));
  const auto multiplied = left == abs(exponent);
  V product = 1;
  for (V factor = base; any(left > 0); factor = square(factor)) {
    const V half = floor(left * 0.5);
    product = select(left > 2 * half, product * factor, product);
    left = half;
  }
  product = select(exponent < 0, 1 / product, product);
  if (!any(select(multiplied, V(0), V(1)) > 0)) return product;
  const V size = exp(exponent * log(abs(base)));
  const V of_negative = select(whole, select(within_one(exponent) == 0, size, -size), V(not_a_number));
  return select(multiplied, product, select(base < 0, of_negative, size));
}

}  // namespace blastopt::detail
