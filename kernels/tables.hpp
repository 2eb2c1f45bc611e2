// A landscape as lines in an engine's precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/buffer.hpp"
#include "kernels/engine.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

/// Lays out one number for each coordinate as a line.
template <class T>
void spread(const Layout& layout, const double* coordinates, T* line) {
  if (!layout.packed) {
    std::copy_n(coordinates, layout.dimension, line);
    return;
  }
  for (std::size_t d = 0; d < layout.dimension; ++d) std::fill_n(line + d * strip, strip, coordinates[d]);
}

/// Gives each row a line of its own.
template <class T>
void spread_rows(const Layout& layout, std::span<const double> rows, Buffer<T>& lines) {
  const std::size_t count = rows.size() / layout.dimension;
  lines.assign(layout.room_for(count), 0);
  for (std::size_t k = 0; k < count; ++k) spread(layout, &rows[k * layout.dimension], &lines[k * layout.pitch]);
}

/// Lays out rows from `row` on, whose elements are of the type From, as the points from `first` on.
template <class From, class T>
void typed_rows_to_lines(const Layout& layout, const StridedPoints& rows, std::size_t row, std::size_t first,
                         std::size_t count, T* lines) {
  const auto dimension = static_cast<std::ptrdiff_t>(layout.dimension);
  const std::ptrdiff_t column_step = rows.column_step;
  const auto step = static_cast<std::ptrdiff_t>(layout.per_line);
  for (std::size_t k = 0; k < count; ++k) {
    const From* from = rows.at<From>(row + k);
    T* to = lines + layout.start_of(first + k);
    if (step == 1 && column_step == 1) {
      std::copy_n(from, dimension, to);
    } else {
      for (std::ptrdiff_t d = 0; d < dimension; ++d) to[d * step] = static_cast<T>(from[d * column_step]);
    }
  }
}

template <class T>
void rows_to_lines(const Layout& layout, const StridedPoints& rows, std::size_t row, std::size_t first,
                   std::size_t count, T* lines) {
  if (rows.precision == Precision::f64) return typed_rows_to_lines<double>(layout, rows, row, first, count, lines);
  typed_rows_to_lines<float>(layout, rows, row, first, count, lines);
}

template <class T>
void lines_to_rows(const Layout& layout, const T* lines, std::size_t first, std::size_t count, double* rows) {
  for (std::size_t point = first; point < first + count; ++point, rows += layout.dimension) {
    const T* from = lines + layout.start_of(point);
    if (layout.packed) {
      for (std::size_t d = 0; d < layout.dimension; ++d) rows[d] = from[d * strip];
    } else {
      std::copy_n(from, layout.dimension, rows);
    }
  }
}

/// A number for each coordinate, as a line. If they are all the same, two strips stand for it.
template <class T>
struct StoredSeries {
  Buffer<T> numbers;
  bool repeats = true;

  StoredSeries() = default;
  template <class At>
  StoredSeries(const Layout& layout, const At& at) {
    const auto bits = [&](std::size_t d) { return Scalar<T>(at(d)).bits(); };
    for (std::size_t d = 1; d < layout.dimension && repeats; ++d) repeats = bits(d) == bits(0);
    numbers.resize(repeats ? 2 * strip : layout.room_for(1), repeats ? static_cast<T>(at(0)) : 0);
    for (std::size_t d = 0; d < layout.dimension && !repeats; ++d)
      std::fill_n(&numbers[d * layout.per_line], layout.per_line, static_cast<T>(at(d)));
  }

  /// Gives it a whole line even if its numbers repeat.
  void spell_out(const Layout& layout) {
    if (std::exchange(repeats, false)) numbers.resize(layout.room_for(1), T{numbers[0]});
  }

  /// `copy` holds the numbers, perhaps on a device.
  [[nodiscard]] Series<T> in(const T* copy) const {
    return repeats ? Series<T>::repeated(copy) : Series<T>::each(copy);
  }
  [[nodiscard]] Series<T> series() const { return in(numbers.data()); }
};

/// One of a landscape's own vectors as a series, without a copy. An empty one is all zeros.
class BorrowedSeries {
 public:
  explicit BorrowedSeries(const std::vector<double>& numbers)
      : each_(std::ranges::adjacent_find(numbers, std::not_equal_to{}) == numbers.end() ? nullptr : numbers.data()) {
    std::ranges::fill(repeated_, numbers.empty() ? 0 : numbers[0]);
  }

  [[nodiscard]] Series<double> series() const {
    return each_ == nullptr ? Series<double>::repeated(repeated_) : Series<double>::each(each_);
  }

 private:
  const double* each_;
  double repeated_[strip];
};

template <class T>
struct Tables {
  StoredSeries<T> lower;
  StoredSeries<T> upper;
  StoredSeries<T> to_unit_box;  ///< 2 / width; 0 for a fixed variable.
  StoredSeries<T> shift;        ///< Subtracted by the base function, so after any rotation.
  StoredSeries<T> origin;       ///< Subtracted before a rotation.
  Buffer<T> rotation;
  Buffer<T> pipeline_numbers;

  Tables(const Layout& layout, const Landscape& landscape) {
    const auto bounds = [&](std::size_t d) { return inward(landscape.lower[d], landscape.upper[d]); };
    const auto shift_at = [&](std::size_t d) { return landscape.shift.empty() ? 0 : landscape.shift[d]; };

    lower = {layout, [&](std::size_t d) { return bounds(d).first; }};
    upper = {layout, [&](std::size_t d) { return bounds(d).second; }};
    to_unit_box = {layout, [&](std::size_t d) {
                     const T factor = 2 / (bounds(d).second - bounds(d).first);
                     return std::isfinite(factor) ? factor : 0;
                   }};
    if (const auto& pipeline = landscape.pipeline)
      pipeline_numbers.assign(pipeline->numbers.begin(), pipeline->numbers.end());
    if (landscape.rotation.empty()) {
      shift = {layout, shift_at};
      return;
    }
    origin = {layout, [&](std::size_t d) { return shift_at(d) + landscape.pivot[d]; }};
    shift = {layout, [&](std::size_t d) { return -landscape.pivot[d]; }};
    rotation.resize(layout.room_for(layout.dimension));
    for (std::size_t at = 0; at < layout.length; ++at) {
      const double* row = &landscape.rotation[layout.line_of(at) * layout.dimension];
      for (std::size_t j = 0; j < layout.dimension; ++j)
        rotation[layout.matrix_element(at, j)] = static_cast<T>(row[j]);
    }
  }

 private:
  /// The widest interval of T inside the bounds, or the nearest T if none lies between them.
  static std::pair<T, T> inward(double low, double high) {
    T from = static_cast<T>(low);
    T to = static_cast<T>(high);
    if (from < low) from = std::nextafter(from, static_cast<T>(infinity));
    if (to > high) to = std::nextafter(to, static_cast<T>(-infinity));
    if (from > to) from = to = static_cast<T>(low);
    return {from, to};
  }
};

/// As `undo_rounding_out` of kernels/placement.hpp, for whole rows.
template <class T>
void undo_rounding_out(const Landscape& landscape, std::span<double> rows) {
  if constexpr (std::is_same_v<T, float>) {
    const std::size_t dimension = landscape.dimension();
    for (double* row = rows.data(); row < rows.data() + rows.size(); row += dimension) {
      for (std::size_t d = 0; d < dimension; ++d)
        row[d] = undo_rounding_out(row[d], landscape.lower[d], landscape.upper[d]);
    }
  }
}

}  // namespace blastopt::detail
