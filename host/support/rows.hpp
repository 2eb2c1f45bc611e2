// Points that are stored row by row.
#pragma once

#include <numeric>
#include <span>
#include <utility>

namespace blastopt::detail {

struct Rows {
  std::span<const double> cells;
  std::size_t dimension;

  [[nodiscard]] std::size_t size() const { return cells.size() / dimension; }
  [[nodiscard]] std::span<const double> operator[](std::size_t row) const {
    return cells.subspan(row * dimension, dimension);
  }
};

/// Removes some items from the front of a span, and returns them.
template <class T>
std::span<T> take(std::span<T>& items, std::size_t count) {
  return std::exchange(items, items.subspan(count)).first(count);
}

inline double squared_length(std::span<const double> v) {
  return std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
}

inline double squared_distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t d = 0; d < a.size(); ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return sum;
}

}  // namespace blastopt::detail
