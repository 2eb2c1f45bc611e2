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

/// The four output words, in two pairs with the earlier word in the low half.
template <class Wide>
struct RandomWords {
  Wide first;
  Wide second;
};

BLASTOPT_INLINE std::uint64_t multiply_low_halves(std::uint64_t a, std::uint32_t b) {
  return static_cast<std::uint64_t>(static_cast<std::uint32_t>(a)) * b;
}

/// `Wide` is one or more 64-bit lanes. Each word lives in the low half of one, where the widening multiply wants it;
/// the high halves hold rubbish until the end.
template <class Wide>
BLASTOPT_INLINE RandomWords<Wide> philox(Key key, Stream stream, Wide position) {
  Wide c0 = position;
  Wide c1 = position >> 32;
  Wide c2 = key.draw;
  Wide c3 = (key.draw >> 32) | (static_cast<std::uint64_t>(stream) << 24);
  std::uint64_t k0 = key.seed;
  std::uint64_t k1 = key.seed >> 32;
#ifndef __CUDACC__
#pragma GCC unroll 10
#endif
  for (int round = 0; round < 10; ++round) {
    const Wide left = multiply_low_halves(c0, 0xD2511F53U);
    const Wide right = multiply_low_halves(c2, 0xCD9E8D57U);
    c0 = (right >> 32) ^ (c1 ^ Wide(k0));
    c2 = (left >> 32) ^ (c3 ^ Wide(k1));
    c1 = right;
    c3 = left;
    k0 += 0x9E3779B9U;
    k1 += 0xBB67AE85U;
  }
  const Wide low_half = std::uint64_t{0xFFFFFFFFU};
  return {(c0 & low_half) | (c1 << 32), (c2 & low_half) | (c3 << 32)};
}

}  // namespace blastopt::detail
