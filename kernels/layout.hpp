// How points lie in memory on every back end.
//
// Kernels work on lines, and a line is a run of 16-element strips. At low dimension a line is packed: it holds 16
// points, and each strip is one coordinate of them all. Otherwise a line is one point. Data kept per coordinate
// (bounds, centre, shift) is laid out as one more line, so most kernels need not know which kind they are given.
#pragma once

#include "functions/scalar.hpp"

namespace blastopt::detail {

inline constexpr std::size_t strip = 16;

/// Sums restart at every block, so that blocks can go to different threads.
inline constexpr std::size_t block = 1024;

BLASTOPT_INLINE std::size_t divide_up(std::size_t a, std::size_t b) { return (a + b - 1) / b; }
BLASTOPT_INLINE std::size_t whole_strips(std::size_t count) { return divide_up(count, strip) * strip; }
BLASTOPT_INLINE std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }

struct Layout {
  std::size_t dimension;
  bool packed;
  std::size_t per_line;  ///< Points in a line, which is also the step from one coordinate to the next.
  std::size_t length;    ///< Elements in use.
  std::size_t pitch;     ///< The length, padded to whole strips.
  std::size_t blocks;

  BLASTOPT_INLINE explicit Layout(std::size_t variables) : Layout(variables, variables < strip) {}
  BLASTOPT_INLINE Layout(std::size_t variables, bool pack)
      : dimension(variables),
        packed(pack),
        per_line(packed ? strip : 1),
        length(variables * per_line),
        pitch(whole_strips(length)),
        blocks(divide_up(length, block)) {}

  [[nodiscard]] BLASTOPT_INLINE std::size_t line_of(std::size_t point) const { return packed ? point / strip : point; }
  [[nodiscard]] BLASTOPT_INLINE std::size_t lane_of(std::size_t point) const { return packed ? point % strip : 0; }
  [[nodiscard]] BLASTOPT_INLINE std::size_t lines_for(std::size_t points) const {
    return line_of(points + per_line - 1);
  }
  /// Where a point's first coordinate is.
  [[nodiscard]] BLASTOPT_INLINE std::size_t start_of(std::size_t point) const {
    return line_of(point) * pitch + lane_of(point);
  }
  /// The coordinates, counted from 1, of the lanes from an element on. They count on through the padding.
  template <Number V>
  [[nodiscard]] BLASTOPT_INLINE V indices(std::size_t at) const {
    const V first = static_cast<std::int32_t>(line_of(at) + 1);
    return packed ? first : first + V::lane_numbers();
  }
  /// A matrix has a line for each column, stored strip by strip so that a product reads it straight through.
  [[nodiscard]] BLASTOPT_INLINE std::size_t matrix_element(std::size_t at, std::size_t column) const {
    return (at / strip * dimension + column) * strip + at % strip;
  }
  /// Kernels may read, and then ignore, up to two strips past the last line.
  [[nodiscard]] BLASTOPT_INLINE std::size_t room_for(std::size_t lines) const { return lines * pitch + 2 * strip; }
};

/// Consecutive lines. Nothing past the last coordinate of a line need exist.
template <class T>
struct Tile {
  const T* data;
  std::size_t pitch;
  std::size_t points;
};

}  // namespace blastopt::detail
