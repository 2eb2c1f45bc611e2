// What more than one suite builds from the vocabulary.
#pragma once

#include <numeric>

#include "host/problem/suites/flow.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {

template <class At>
Coordinates tabulate(std::size_t size, const At& at) {
  Coordinates numbers(size);
  for (std::size_t k = 0; k < size; ++k) numbers[k] = at(k);
  return numbers;
}

/// From `first` to `last` in equal steps.
inline Coordinates evenly(std::size_t size, double first, double last) {
  return tabulate(size, [&](std::size_t k) {
    return first + (last - first) * static_cast<double>(k) / static_cast<double>(size - 1);
  });
}

/// From 1 to the root of a condition number, by equal factors. bbob calls this diagonal Lambda.
inline Coordinates conditioning(std::size_t size, double condition) {
  Coordinates factors = evenly(size, 0, 0.5 * portable_log(condition));
  for (double& factor : factors) factor = portable_exp(factor);
  return factors;
}

inline SquareMatrix transposed(const SquareMatrix& matrix, std::size_t n) {
  return tabulate(n * n, [&](std::size_t at) { return matrix[at % n * n + at / n]; });
}

inline Coordinates signs_of(const Coordinates& x) {
  return tabulate(x.size(), [&](std::size_t k) { return x[k] < 0 ? -1 : 1; });
}

inline Flow elliptic(const Flow& z) { return z.scale(conditioning(z.size(), 1e6)).of<Sphere>(); }
inline Flow discus(const Flow& z) { return 1e6 * z.split(0, 1).of<Sphere>() + z.split(1, z.size() - 1).of<Sphere>(); }
inline Flow bent_cigar(const Flow& z) {
  return z.split(0, 1).of<Sphere>() + 1e6 * z.split(1, z.size() - 1).of<Sphere>();
}

/// With the first coordinate again at the end, so that a chain closes.
inline Flow in_a_ring(const Flow& z) {
  std::vector<std::size_t> order(z.size() + 1);
  std::iota(order.begin(), order.end() - 1, 0);
  return z.permute(order);
}

/// Lunacek's two funnels, the deeper of which is at the origin of `z`, under the ripples of `turned`.
inline Flow bi_rastrigin(const Flow& z, const Flow& turned) {
  constexpr double first_centre = 2.5;
  const auto n = static_cast<double>(z.size());
  const double flatness = 1 - 0.5 / (std::sqrt(n + 20) - 4.1);
  const double second_centre = -std::sqrt((first_centre * first_centre - 1) / flatness);
  const Flow second_funnel = flatness * z.shift(second_centre - first_centre).of<Sphere>() + n;
  return Flow::join({z.of<Sphere>(), second_funnel}).of<Minimum>() + turned.of<Ripples>();
}

}  // namespace blastopt::detail
