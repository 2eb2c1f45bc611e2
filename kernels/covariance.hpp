// A Gaussian, as CMA-ES samples and learns it. Every sum has one order, so every machine gets the same bits.
#pragma once

#include <span>
#include <vector>

#include "kernels/buffer.hpp"
#include "kernels/cpu/algebra.hpp"

namespace blastopt::detail {

/// Rows of numbers, padded as the algebra kernels want them.
class PaddedRows {
 public:
  /// Rows that are `aligned` start on whole strips. Otherwise they follow one another directly.
  PaddedRows(std::size_t size, bool aligned) : size_(size), pitch_(aligned ? whole_strips(size) : size) {}

  void resize(std::size_t count) { with_room(cells_, whole_row_groups(count + row_group) * pitch_ + strip); }

  [[nodiscard]] double* operator[](std::size_t row) { return &cells_[row * pitch_]; }
  [[nodiscard]] const double* operator[](std::size_t row) const { return &cells_[row * pitch_]; }
  [[nodiscard]] ConstRows slice(std::size_t first, std::size_t count) const {
    return {(*this)[first], count, size_, pitch_};
  }

 private:
  std::size_t size_;
  std::size_t pitch_;
  Buffer<double> cells_;
};

/// A matrix C, and a factor A with A A' = C.
class Covariance {
 public:
  enum class Part : std::uint8_t { matrix, factor };

  /// The identity.
  Covariance(const AlgebraKernels& kernels, std::size_t size, bool diagonal);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool diagonal() const { return diagonal_; }
  [[nodiscard]] double variance(std::size_t k) const { return matrix_[place_of(k, k)]; }
  [[nodiscard]] double largest_variance() const { return largest_variance_; }

  /// step = A variates, row by row. The steps are aligned.
  void shape(const ConstRows& variates, double* steps) const {
    kernels_->shape(factor_.data(), diagonal_, variates, steps);
  }

  /// C = fade C + the sum of weight step step'. The steps are aligned.
  void update(double fade, const double* weights, const ConstRows& steps);

  /// Changes the sign of one variable, and of its variate.
  void reverse(std::size_t k);

  /// Brings A up to date. Returns false if rounding has left C without one.
  bool factorise();

  // As checkpoints hold them: the diagonal, or a square matrix column by column with zeros above the diagonal.
  [[nodiscard]] std::vector<double> entries(Part part) const;
  void set_entries(Part part, std::span<const double> entries);

 private:
  /// For a row that is not above the column.
  [[nodiscard]] std::size_t place_of(std::size_t row, std::size_t column) const {
    return diagonal_ ? row : column * whole_strips(size_) + row;
  }
  template <class Use>
  void for_entries(const Use& use) const;
  void find_largest_variance();

  const AlgebraKernels* kernels_;
  std::size_t size_;
  bool diagonal_;
  Buffer<double> matrix_;  ///< What lies above its diagonal is rubbish.
  Buffer<double> factor_;
  Buffer<double> room_;
  double largest_variance_ = 1;
};

}  // namespace blastopt::detail
