// Random variates. They are single precision whatever the points are: a step needs no more, and costs half as much.
//
// A table is made in runs of 64 from 16 counters: the first pair of words of each, then the second pair of each.
#pragma once

#include "functions/maths.hpp"
#include "kernels/philox.hpp"

namespace blastopt::detail {

inline constexpr std::size_t noise_run = 64;

enum class Distribution : std::uint8_t { uniform, normal, shrapnel, exponential };

struct Noise {
  Key key;
  Stream stream = Stream::step;
  Distribution distribution = Distribution::uniform;
  float exponent = 1;  ///< Of shrapnel,
  float window = 1;    ///< whose |r| lies within this of 1.
};

/// Uniform on (0, 1).
template <Number V>
BLASTOPT_INLINE V uniform(typename V::Bits word) {
  return fma(V::from_integer(word >> 9), V(0x1p-23), V(0x1p-24));
}

/// Uniform on (0, 1] and finely resolved near 0. It leaves the lowest bit unused, for a sign.
template <Number V>
BLASTOPT_INLINE V fine_uniform(typename V::Bits word) {
  return fma(V::from_integer(word >> 1), V(0x1p-31), V(0x1p-32));
}

template <Number V>
BLASTOPT_INLINE V exponential(typename V::Bits word) {
  return -log_in_range(fine_uniform<V>(word));
}

template <Number V>
struct NormalPair {
  V first;
  V second;
};

/// Box and Muller's transform, on half a circle with a radius of either sign.
template <Number V>
BLASTOPT_INLINE NormalPair<V> normal_pair(typename V::Bits radius_word, typename V::Bits angle_word) {
  const V radius = negate_if_odd(sqrt(2 * exponential<V>(radius_word)), radius_word);
  const V angle = uniform<V>(angle_word) - 0.5;
  return {radius * sin_pi_reduced(0.5 - abs(angle)), radius * sin_pi_reduced(angle)};
}

/// sign(r) |r|^exponent for r uniform on (-1, 1). Exponents reach 1e7, so it draws 1 - |r|.
template <Number V>
BLASTOPT_INLINE V shrapnel(typename V::Bits word, V exponent, V window) {
  // Steps below 2^-60 become 0: they would move nothing, and subnormal numbers are slow.
  constexpr double least_logarithm = -60 * std::numbers::ln2;
  const V gap = fine_uniform<V>(word) * window;
  const auto may_move = exponent * gap < -least_logarithm;  // since ln(1 - gap) <= -gap
  if (!any(may_move)) return 0;
  const V logarithm = exponent * log_of_one_minus(min(gap, 1 - 0x1p-24));
  const V step = negate_if_odd(exp_in_range(max(logarithm, least_logarithm)), word);
  return select(may_move && logarithm > least_logarithm, step, V(0));
}

/// One entry of a table, for callers that do not need its neighbours.
BLASTOPT_INLINE float noise_at(const Noise& noise, std::uint64_t element) {
  using V = Scalar<float>;
  const std::uint64_t place = element % noise_run;
  const auto words = philox<std::uint64_t>(noise.key, noise.stream, element / noise_run * 16 + place % 32 / 2);
  const auto first = static_cast<std::uint32_t>(words.first >> (place % 2 * 32));
  const auto second = static_cast<std::uint32_t>(words.second >> (place % 2 * 32));
  if (noise.distribution == Distribution::normal) {
    const NormalPair<V> pair = normal_pair<V>(first, second);
    return place < 32 ? pair.first.raw : pair.second.raw;
  }
  const std::uint32_t word = place < 32 ? first : second;
  if (noise.distribution == Distribution::shrapnel) return shrapnel<V>(word, noise.exponent, noise.window).raw;
  return noise.distribution == Distribution::uniform ? uniform<V>(word).raw : exponential<V>(word).raw;
}

}  // namespace blastopt::detail
