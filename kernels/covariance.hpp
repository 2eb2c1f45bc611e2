// The shape of a Gaussian, as CMA-ES samples and learns it. Every sum has one order, so every machine gets the same
// bits.
#pragma once

#include <span>
#include <vector>

#include "kernels/philox.hpp"

namespace blastopt::detail {

/// Standard normal variates: the entries of the key's table from `first` on.
void draw_normals(Key key, std::uint64_t first, std::span<double> variates);

/// Turns rows of steps, in units of `scale` box widths, into the points that they reach from `mean`, folded by Mirrors.
void place_steps(std::span<const double> lower, std::span<const double> upper, std::span<const double> mean,
                 double scale, std::span<double> rows);

/// sum += weight terms
void add_scaled(double weight, std::span<const double> terms, std::span<double> sum);

/// A matrix C, and a factor A with A A' = C. A full one keeps their lower triangles, column by column.
struct Covariance {
  std::size_t size;
  bool diagonal;
  std::vector<double> matrix;
  std::vector<double> factor;

  /// The identity.
  Covariance(std::size_t variables, bool only_diagonal);

  [[nodiscard]] double variance(std::size_t k) const { return matrix[diagonal ? k : k * (size + 1)]; }

  /// step = A variates
  void shape(std::span<const double> variates, std::span<double> step) const;

  void scale(double by);

  /// Changes the sign of one variable, and of its variate.
  void reverse(std::size_t k);

  /// C += weight step step'
  void add(double weight, std::span<const double> step);

  /// Brings A up to date. Returns false if rounding has left C without one.
  bool factorise();
};

}  // namespace blastopt::detail
