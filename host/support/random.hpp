// Random numbers for the host's own decisions.
#pragma once

#include <span>
#include <utility>

#include "kernels/noise.hpp"

namespace blastopt::detail {

class RandomGenerator {
 public:
  explicit RandomGenerator(Key key, Stream stream = Stream::control) : key_(key), stream_(stream) {}

  std::uint64_t bits() { return philox<std::uint64_t>(key_, stream_, position_++).first; }

  /// On [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// The bias is below count / 2^64.
  std::size_t below(std::size_t count) { return bits() % count; }

  double normal() {
    const std::uint64_t words = bits();
    const auto half = [&](int shift) { return static_cast<std::uint32_t>(words >> shift); };
    return normal_pair<Scalar<float>>(half(0), half(32)).first.raw;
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
