// The box in which an optimiser searches.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "kernels/landscape.hpp"

namespace blastopt::detail {

/// The variables whose bounds differ.
inline std::vector<std::uint32_t> free_variables(const Landscape& landscape) {
  std::vector<std::uint32_t> free;
  free.reserve(landscape.dimension());
  for (std::uint32_t d = 0; d < landscape.dimension(); ++d) {
    if (landscape.lower[d] < landscape.upper[d]) free.push_back(d);
  }
  return free;
}

struct SearchBox {
  const std::vector<double>& lower;
  const std::vector<double>& upper;
  std::vector<std::uint32_t> free;

  /// The landscape must outlive it.
  explicit SearchBox(const Landscape& landscape)
      : lower(landscape.lower), upper(landscape.upper), free(free_variables(landscape)) {}

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
  [[nodiscard]] double width(std::size_t d) const { return upper[d] - lower[d]; }
  /// NaN too ends up in the box.
  [[nodiscard]] double clamped(std::size_t d, double x) const {
    return x >= lower[d] ? std::min(x, upper[d]) : lower[d];
  }
  [[nodiscard]] double diagonal() const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) squares += width(d) * width(d);
    return std::sqrt(squares);
  }

  // With the box scaled to [-1, 1].
  [[nodiscard]] double scaled_diagonal() const { return 2 * std::sqrt(static_cast<double>(free.size())); }
  [[nodiscard]] double scaled_distance(std::span<const double> a, std::span<const double> b) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) {
      const double difference = a[d] == b[d] ? 0 : 2 * (a[d] - b[d]) / width(d);
      squares += difference * difference;
    }
    return std::sqrt(squares);
  }
};

}  // namespace blastopt::detail
