// Points that are stored row by row.
#pragma once

#include <array>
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

/// In four partial sums, which do not wait for one another. `b` may be longer.
inline double dot(std::span<const double> a, std::span<const double> b) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + 4 <= a.size(); k += 4)
    sums = {sums[0] + a[k] * b[k], sums[1] + a[k + 1] * b[k + 1], sums[2] + a[k + 2] * b[k + 2],
            sums[3] + a[k + 3] * b[k + 3]};
  for (; k < a.size(); ++k) sums[0] += a[k] * b[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// Adds `factor` times `v`, which may be longer.
inline void add_multiple(std::span<double> sum, double factor, std::span<const double> v) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * v[k];
}

inline double squared_distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t d = 0; d < a.size(); ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return sum;
}

}  // namespace blastopt::detail
