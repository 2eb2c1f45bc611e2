// Tables of random 32-bit words, any of which can be had without the others.
//
// Philox alone costs more than the rest of a step. So it only gives each page of a table 64 random bits, and a word is
// a short hash of those and its place in the page. As in SplitMix (Steele, Lea and Flood, 2014), the hash is fed a Weyl
// sequence. Its constants are from the hash-prospector project. No word waits for another, so a vector's lanes and a
// GPU's threads can share a table in any way. scripts/test-randomness runs the statistical tests.
#pragma once

#include "kernels/philox.hpp"

namespace blastopt::detail {

/// The hash never repeats within a page. A page is so short that true random words would do so once in 500 pages.
inline constexpr std::size_t page_size = 4096;

class RandomPage {
 public:
  BLASTOPT_INLINE RandomPage(Key key, Stream stream, std::uint64_t number) : bits_(philox(key, stream, number)) {}

  /// From one place's counter to the next. With one stride for all pages, the hash's slight bias shows in the low bits
  /// of neighbouring words after some 16 GB.
  [[nodiscard]] BLASTOPT_INLINE std::uint32_t stride() const { return static_cast<std::uint32_t>(bits_ >> 32) | 1U; }

  [[nodiscard]] BLASTOPT_INLINE std::uint32_t counter_at(std::size_t place) const {
    return static_cast<std::uint32_t>(bits_) + static_cast<std::uint32_t>(place) * stride();
  }

  /// `Words` is one or more 32-bit lanes.
  template <class Words>
  [[nodiscard]] BLASTOPT_INLINE Words hash(Words counter) const {
    Words x = (counter ^ (counter >> 16)) * Words(0x21F0AAADU);
    x = (x ^ (x >> 15) ^ Words(static_cast<std::uint32_t>(bits_ >> 32))) * Words(0x735A2D97U);
    return x ^ (x >> 15);
  }

  BLASTOPT_INLINE std::uint32_t operator[](std::size_t place) const { return hash(counter_at(place)); }

 private:
  std::uint64_t bits_;
};

}  // namespace blastopt::detail
