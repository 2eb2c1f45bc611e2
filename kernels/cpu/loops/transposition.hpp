// From a row for each point to a point in each lane.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

/// Transposes as many registers as each has lanes, by swapping ever longer stretches between pairs.
template <std::size_t Length = 1, Number R>
BLASTOPT_INLINE void transpose(R (&square)[R::lanes]) {
  if constexpr (Length < R::lanes) {
#pragma GCC unroll 16
    for (std::size_t k = 0; k < R::lanes; ++k) {
      if ((k & Length) != 0) continue;
      const R upper = square[k];
      square[k] = upper.template interleaved_with<Length, false>(square[k + Length]);
      square[k + Length] = upper.template interleaved_with<Length, true>(square[k + Length]);
    }
    transpose<2 * Length>(square);
  }
}

/// As CpuKernels::rows_to_lanes.
template <class T, class R = OneRegister<T>>
BLASTOPT_KERNEL void rows_to_lanes(const Tile<T>& points, std::size_t dimension, Series<T> shift, std::size_t width,
                                   T* out) {
  const Tile<T> tile = points;
  for (std::size_t first = 0; first < width; first += R::lanes) {
    for (std::size_t d = 0; d < dimension; d += R::lanes) {
      const std::size_t columns = smaller(R::lanes, dimension - d);
      const auto in_use = R::lane_numbers() < R(static_cast<int>(columns));
      const R origin = R::load(shift.at(d));
      R square[R::lanes];
#pragma GCC unroll 16
      for (std::size_t k = 0; k < R::lanes; ++k)
        square[k] = R::load_where(in_use, tile.data + smaller(first + k, tile.points - 1) * tile.pitch + d) - origin;
      transpose(square);
#pragma GCC unroll 16
      for (std::size_t k = 0; k < R::lanes; ++k) {
        if (k < columns) square[k].store(out + (d + k) * width + first);
      }
    }
  }
}

}  // namespace blastopt::detail
