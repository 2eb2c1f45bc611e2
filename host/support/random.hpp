// Random numbers for the host's own decisions.
#pragma once

#include <span>
#include <utility>

#include "kernels/noise.hpp"

namespace blastopt::detail {

class RandomGenerator {
 public:
  explicit RandomGenerator(Key key, Stream stream = Stream::control) : key_(key), stream_(stream) {}

  std::uint64_t bits() { return philox(key_, stream_, position_++); }

  /// On [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// The bias is below count / 2^64.
  std::size_t below(std::size_t count) { return bits() % count; }

  /// Box and Muller's, in f32. Seeded rotations are made of these and keep their values, so no bit of it may change.
  double normal() {
    using V = Scalar<float>;
    const std::uint64_t words = bits();
    const auto radius_word = static_cast<std::uint32_t>(words);
    const V radius = negate_if_odd(sqrt(2 * -log_in_range(fine_uniform<V>(radius_word))), radius_word);
    const V angle = detail::uniform<V>(static_cast<std::uint32_t>(words >> 32)) - 0.5;
    return (radius * sin_pi_reduced(0.5 - abs(angle))).raw;
  }

  /// Puts a random choice of `count` items first.
  template <class T>
  void choose(std::span<T> items, std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) std::swap(items[k], items[k + below(items.size() - k)]);
  }

 private:
  Key key_;
  Stream stream_;
  std::uint64_t position_ = 0;
};

}  // namespace blastopt::detail
