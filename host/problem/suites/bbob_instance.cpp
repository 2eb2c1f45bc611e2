#include "host/problem/suites/bbob_instance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/problem/suites/shapes.hpp"

namespace blastopt::detail::bbob {
namespace {

BLASTOPT_INLINE void add_multiple(double factor, const std::array<double, strip>& from, std::array<double, strip>& to) {
#pragma GCC unroll 16
  for (std::size_t lane = 0; lane < strip; ++lane) to[lane] += factor * from[lane];
}

}  // namespace

// Park and Miller's minimal standard generator, behind Bays and Durham's shuffle.
Coordinates uniforms(std::size_t count, std::uint64_t seed) {
  constexpr std::uint64_t modulus = 2'147'483'647;
  const auto next = [&] { return seed = seed * 16'807 % modulus; };
  std::array<std::uint64_t, 32> table{};
  for (int warm_up = 0; warm_up < 8; ++warm_up) next();
  std::generate(table.rbegin(), table.rend(), next);
  std::uint64_t drawn = table[0];
  Coordinates variates(count);
  for (double& variate : variates) {
    drawn = std::exchange(table.at(drawn / 67'108'865), next());
    variate = static_cast<double>(drawn) / modulus;
  }
  return variates;
}

// Box and Muller's method, with all the radii drawn before the angles.
Coordinates normals(std::size_t count, std::uint64_t seed) {
  Coordinates variates = uniforms(2 * count, seed);
  for (std::size_t k = 0; k < count; ++k)
    variates[k] = std::sqrt(-2 * std::log(variates[k])) * std::cos(2 * pi * variates[count + k]);
  variates.resize(count);
  return variates;
}

Coordinates location(std::size_t dimension, std::uint64_t seed) {
  Coordinates x = uniforms(dimension, seed);
  for (double& coordinate : x) {
    coordinate = 8 * std::floor(1e4 * coordinate) / 1e4 - 4;
    if (coordinate == 0) coordinate = -1e-5;
  }
  return x;
}

double level(std::uint64_t seed) {
  return std::clamp(std::floor(1e4 * normals(1, seed)[0] / normals(1, seed + 1)[0] + 0.5) / 100, -1000.0, 1000.0);
}

// Modified Gram-Schmidt on columns of normal variates. A strip of columns goes through it together, and stays in cache.
SquareMatrix rotation(std::size_t dimension, std::uint64_t seed) {
  const std::size_t n = dimension;
  Coordinates columns = normals(n * n, seed);
  std::vector<std::array<double, strip>> panel(n);
  for (std::size_t first = 0; first < n; first += strip) {
    const std::size_t end = smaller(n, first + strip);
    for (std::size_t at = first * n; at < end * n; ++at) panel[at % n][at / n - first] = columns[at];
    for (std::size_t j = 0; j < end; ++j) {
      double* column = &columns[j * n];
      if (j >= first) {
        for (std::size_t i = 0; i < n; ++i) column[i] = panel[i][j - first];
        const double length = std::sqrt(std::inner_product(column, column + n, column, 0.0));
        for (std::size_t i = 0; i < n; ++i) column[i] /= length;
      }
      std::array<double, strip> overlaps{};
      for (std::size_t i = 0; i < n; ++i) add_multiple(column[i], panel[i], overlaps);
      for (std::size_t i = 0; i < n; ++i) add_multiple(-column[i], overlaps, panel[i]);
    }
  }
  return transposed(columns, n);
}

SquareMatrix stretched_product(const SquareMatrix& left, double condition, const SquareMatrix& right, std::size_t n) {
  Coordinates lambda = evenly(n, 0, 1);
  for (double& factor : lambda) factor = std::pow(std::sqrt(condition), factor);
  SquareMatrix product(n * n);
  std::vector<std::array<double, strip>> panel(n);
  for (std::size_t first = 0; first < n; first += strip) {
    const std::size_t width = smaller(strip, n - first);
    for (std::size_t k = 0; k < n; ++k) std::copy_n(&right[k * n + first], width, panel[k].begin());
    for (std::size_t i = 0; i < n; ++i) {
      std::array<double, strip> sums{};
      for (std::size_t k = 0; k < n; ++k) add_multiple(left[i * n + k] * lambda[k], panel[k], sums);
      std::copy_n(sums.begin(), width, &product[i * n + first]);
    }
  }
  return product;
}

std::vector<std::size_t> order(std::size_t count, std::uint64_t seed) {
  const Coordinates variates = uniforms(count, seed);
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  std::sort(places.begin(), places.end(), [&](std::size_t a, std::size_t b) { return variates[a] < variates[b]; });
  return places;
}

}  // namespace blastopt::detail::bbob
