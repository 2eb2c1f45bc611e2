// A caller's array of points or values, used where it lies.
#pragma once

#include "functions/scalar.hpp"

namespace blastopt::detail {

enum class Precision : std::uint8_t { f64, f32 };

template <class T>
inline constexpr Precision precision_of = sizeof(T) == 8 ? Precision::f64 : Precision::f32;

/// `Memory` is void, or const void. Steps count elements, and may be negative or 0.
template <class Memory>
struct Strided {
  Memory* data = nullptr;
  Precision precision = Precision::f64;
  std::ptrdiff_t row_step = 1;
  std::ptrdiff_t column_step = 1;

  /// Rows that follow one another.
  template <class T>
  static Strided of(T* numbers, std::size_t columns = 1) {
    return {numbers, precision_of<T>, static_cast<std::ptrdiff_t>(columns), 1};
  }

  /// Whether a kernel can read its rows as they are. With a step of 1 it would take them for a packed line.
  template <class T>
  [[nodiscard]] bool has_plain_rows_of() const {
    return precision == precision_of<T> && column_step == 1 && row_step > 1;
  }

  /// The element must be of this type.
  template <class T>
  [[nodiscard]] BLASTOPT_INLINE auto* at(std::size_t row, std::size_t column = 0) const {
    using Element = std::conditional_t<std::is_const_v<Memory>, const T, T>;
    return static_cast<Element*>(data) +
           (static_cast<std::ptrdiff_t>(row) * row_step + static_cast<std::ptrdiff_t>(column) * column_step);
  }

  template <class T>
  [[nodiscard]] BLASTOPT_INLINE T get(std::size_t row, std::size_t column) const {
    return precision == Precision::f64 ? static_cast<T>(*at<double>(row, column)) : *at<float>(row, column);
  }

  template <class T>
  BLASTOPT_INLINE void set(std::size_t row, T value) const {
    if (precision == Precision::f64) {
      *at<double>(row) = value;
    } else {
      *at<float>(row) = static_cast<float>(value);
    }
  }
};

using StridedPoints = Strided<const void>;
using StridedValues = Strided<void>;

}  // namespace blastopt::detail
