#include "host/problem/suites/bbob_instance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace blastopt::detail::bbob {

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

// Modified Gram-Schmidt on columns of normal variates. Each finished column is taken out of all the later ones at once,
// which reads the matrix along its rows.
SquareMatrix rotation(std::size_t dimension, std::uint64_t seed) {
  const std::size_t n = dimension;
  SquareMatrix matrix = normals(n * n, seed);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) std::swap(matrix[i * n + j], matrix[j * n + i]);
  }
  Coordinates overlaps(n);
  for (std::size_t done = 0; done < n; ++done) {
    double squares = 0;
    for (std::size_t i = 0; i < n; ++i) squares += matrix[i * n + done] * matrix[i * n + done];
    std::ranges::fill(overlaps, 0);
    for (double* row = matrix.data(); row < matrix.data() + n * n; row += n) {
      const double own = row[done] /= std::sqrt(squares);
      for (std::size_t j = done + 1; j < n; ++j) overlaps[j] += row[j] * own;
    }
    for (double* row = matrix.data(); row < matrix.data() + n * n; row += n) {
      const double own = row[done];
      for (std::size_t j = done + 1; j < n; ++j) row[j] -= overlaps[j] * own;
    }
  }
  return matrix;
}

std::vector<std::size_t> order(std::size_t count, std::uint64_t seed) {
  const Coordinates variates = uniforms(count, seed);
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  std::sort(places.begin(), places.end(), [&](std::size_t a, std::size_t b) { return variates[a] < variates[b]; });
  return places;
}

}  // namespace blastopt::detail::bbob
