// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", 2011).
#pragma once

#include "functions/scalar.hpp"

namespace blastopt::detail {

/// Names one table of random numbers. A run takes a new `draw`, below 2^56, whenever it needs one.
struct Key {
  std::uint64_t seed = 0;
  std::uint64_t draw = 0;
};

/// Independent tables under one key.
enum class Stream : std::uint8_t { step, repair, pull, inertia, control, shift, rotation, gap };

/// The first two of its four output words, the earlier in the low half.
BLASTOPT_INLINE std::uint64_t philox(Key key, Stream stream, std::uint64_t position) {
  const auto low = [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); };
  std::uint32_t c0 = low(position);
  std::uint32_t c1 = low(position >> 32);
  std::uint32_t c2 = low(key.draw);
  std::uint32_t c3 = low(key.draw >> 32) | static_cast<std::uint32_t>(stream) << 24;
  std::uint32_t k0 = low(key.seed);
  std::uint32_t k1 = low(key.seed >> 32);
  BLASTOPT_UNROLL
  for (int round = 0; round < 10; ++round) {
    const std::uint64_t left = std::uint64_t{c0} * 0xD2511F53U;
    const std::uint64_t right = std::uint64_t{c2} * 0xCD9E8D57U;
    c0 = low(right >> 32) ^ (c1 ^ k0);
    c2 = low(left >> 32) ^ (c3 ^ k1);
    c1 = low(right);
    c3 = low(left);
    k0 += 0x9E3779B9U;
    k1 += 0xBB67AE85U;
  }
  return c0 | std::uint64_t{c1} << 32;
}

}  // namespace blastopt::detail
