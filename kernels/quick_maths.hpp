// Elementary functions in f32 for random variates, which need only six digits and should cost no division.
//
// The polynomials are minimax fits in relative error. tests/maths_test.cpp measures the errors.
#pragma once

#include "functions/maths.hpp"

namespace blastopt::detail {

/// The power of two nearest to a positive, normal x.
template <Number V>
struct Octave {
  typename V::Bits field;  ///< Its exponent, where a float has that, but without the bias.

  BLASTOPT_INLINE explicit Octave(V x) : field((x.bits() - V(std::numbers::sqrt2 / 2).bits()) & 0xFF800000U) {}

  [[nodiscard]] BLASTOPT_INLINE V dividing(V x) const { return V::from_bits(x.bits() - field); }

  /// `times` log2 of this power times 1 + f, which lies between sqrt(1/2) and sqrt(2). `times` is a constant.
  [[nodiscard]] BLASTOPT_INLINE V log2_with(V f, double times) const {
    const V slope = polynomial(f, times * 1.4426965, times * -0.7213636, times * 0.48062673, times * -0.35937145,
                               times * 0.2956999, times * -0.26932225, times * 0.1716257);
    return fma(f, slope, V::from_integer(field) * (times * 0x1p-23));
  }
};

/// A constant times log2(x), for a positive, normal x.
template <Number V>
BLASTOPT_INLINE V quick_log2(V x, double times = 1) {
  const Octave<V> octave(x);
  return octave.log2_with(octave.dividing(x) - 1, times);
}

/// log2(1 - v) for 0 <= v < 1, as accurate however small v is.
template <Number V>
BLASTOPT_INLINE V quick_log2_of_one_minus(V v) {
  const Octave<V> octave(1 - v);
  const V reciprocal = octave.dividing(1);
  return octave.log2_with(fma(-v, reciprocal, reciprocal - 1), 1);
}

// These two are for |r| <= 1/2. The cosine's fit is in absolute error.
template <Number V>
BLASTOPT_INLINE V quick_sin_pi(V r) {
  return r * polynomial(r * r, 3.1415896, -5.167368, 2.5436046, -0.5583947);
}

template <Number V>
BLASTOPT_INLINE V quick_cos_pi(V r) {
  return polynomial(r * r, 0.99999994, -4.934793, 4.058412, -1.33188, 0.21969643);
}

/// 2^x where that is a normal number.
template <Number V>
BLASTOPT_INLINE V quick_exp2(V x) {
  const V rounded = x + Format<V>::rounder;
  const V r = x - (rounded - Format<V>::rounder);
  const V near_one = polynomial(r, 1, 0.693147, 0.24022242, 0.055507336, 0.009671517, 0.0013264739);
  return V::from_bits(near_one.bits() + (rounded.bits() << 23));
}

}  // namespace blastopt::detail
