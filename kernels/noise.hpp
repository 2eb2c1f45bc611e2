// Random variates. They are single precision whatever the points are: a step needs no more, and costs half as much.
//
// Each entry of a table comes from the random word at its place. Normal variates come in pairs that lie a strip apart,
// so that the lane or thread that sums a stripe makes both.
#pragma once

#include "kernels/layout.hpp"
#include "kernels/quick_maths.hpp"
#include "kernels/random_words.hpp"

namespace blastopt::detail {

/// Tables are made in runs of this many, which hold whole pairs.
inline constexpr std::size_t noise_run = 2 * strip;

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
  return quick_log2(fine_uniform<V>(word), -std::numbers::ln2);
}

template <Number V>
struct NormalPair {
  V first;
  V second;
};

/// Box and Muller's transform, on half a circle with a radius of either sign.
template <Number V>
BLASTOPT_INLINE NormalPair<V> normal_pair(typename V::Bits radius_word, typename V::Bits angle_word) {
  const V radius = negate_if_odd(sqrt(quick_log2(fine_uniform<V>(radius_word), -2 * std::numbers::ln2)), radius_word);
  const V angle = V::from_integer(angle_word) * 0x1p-32;
  return {radius * quick_cos_pi(angle), radius * quick_sin_pi(angle)};
}

/// sign(r) |r|^exponent for r uniform on (-1, 1). Exponents reach 1e7, so it draws the gap 1 - |r|.
template <Number V>
class Shrapnel {
 public:
  BLASTOPT_INLINE explicit Shrapnel(const Noise& noise)
      : exponent_(noise.exponent),
        window_(noise.window),
        // ln(1 - gap) <= -gap, and a further octave covers rounding.
        limit_(static_cast<float>((1 - least_log2) * std::numbers::ln2 * 0x1p31) / (noise.exponent * noise.window)) {}

  /// False only if the step is 0. It takes a tenth of the work.
  [[nodiscard]] BLASTOPT_INLINE auto may_move(typename V::Bits word) const {
    return V::from_integer(word >> 1) < limit_;
  }

  /// To base 2, of the step's length.
  [[nodiscard]] BLASTOPT_INLINE V logarithm(typename V::Bits word) const {
    const V gap = fma(V::from_integer(word >> 1), window_ * 0x1p-31, window_ * 0x1p-32);  // As fine_uniform.
    return exponent_ * quick_log2_of_one_minus(min(gap, 1 - 0x1p-24));
  }

  BLASTOPT_INLINE static V step(V logarithm, typename V::Bits word) {
    return select(logarithm > least_log2, negate_if_odd(quick_exp2(logarithm), word), V(0));
  }

 private:
  /// Steps below 2^-60 become 0: they would move nothing, and subnormal numbers are slow.
  static constexpr double least_log2 = -60;

  V exponent_;
  V window_;
  V limit_;
};

/// One entry of a table, for callers that do not need its neighbours.
BLASTOPT_INLINE float noise_at(const Noise& noise, std::uint64_t element) {
  using V = Scalar<float>;
  const RandomPage page(noise.key, noise.stream, element / page_size);
  const std::size_t place = element % page_size;
  if (noise.distribution == Distribution::normal) {
    const NormalPair<V> pair = normal_pair<V>(page[place & ~strip], page[place | strip]);
    return (place & strip) == 0 ? pair.first.raw : pair.second.raw;
  }
  const std::uint32_t word = page[place];
  if (noise.distribution == Distribution::shrapnel)
    return Shrapnel<V>::step(Shrapnel<V>(noise).logarithm(word), word).raw;
  return noise.distribution == Distribution::uniform ? uniform<V>(word).raw : exponential<V>(word).raw;
}

}  // namespace blastopt::detail
