// The product of reflections that makes a random rotation.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

/// Reflections leave the columns of a matrix independent, so a few columns can take them all while they stay in cache.
/// Nothing is fused: stored runs name their rotation by its bits.
template <class V = StripLanes<double>>
BLASTOPT_KERNEL void reflect(const double* normals, const double* factors, std::size_t first, std::size_t size,
                             double* panel) {
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    const auto row = [&](std::size_t i) { return panel + i * strip + lane; };
    V along = 0;
    for (std::size_t i = 0; i <= first; ++i) along = along + normals[first * (first + 1) / 2 + i] * V::load(row(i));
    for (std::size_t k = first; k < size; ++k) {
      // One pass applies this reflection and measures the columns along the next.
      const double* factor = factors + k * (k + 1) / 2;
      const double* next_normal = normals + (k + 1) * (k + 2) / 2;
      V next_along = 0;
      for (std::size_t i = 0; i <= k; ++i) {
        const V reflected = V::load(row(i)) - factor[i] * along;
        reflected.store(row(i));
        next_along = next_along + next_normal[i] * reflected;
      }
      along = next_along + next_normal[k + 1] * V::load(row(k + 1));
    }
  }
}

}  // namespace blastopt::detail
