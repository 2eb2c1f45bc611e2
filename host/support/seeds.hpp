#pragma once

#include <string_view>

#include "kernels/philox.hpp"

namespace blastopt::detail {

/// The seed of one of many runs. It depends on nothing else, so a run is the same whichever others are made with it.
/// It has 48 bits, which survive any program that reads numbers as doubles.
inline std::uint64_t seed_for(std::uint64_t seed, std::string_view identity, std::uint64_t run) {
  for (const char c : identity) seed = philox({seed}, Stream::control, static_cast<unsigned char>(c));
  return philox({seed, 1}, Stream::control, run) >> 16;
}

}  // namespace blastopt::detail
