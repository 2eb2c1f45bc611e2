#include "kernels/covariance.hpp"

#include <algorithm>

namespace blastopt::detail {

Covariance::Covariance(const AlgebraKernels& kernels, std::size_t size, bool diagonal)
    : kernels_(&kernels),
      size_(size),
      diagonal_(diagonal),
      matrix_(whole_strips(size) * (diagonal ? 1 : whole_row_groups(size))) {
  for (std::size_t k = 0; k < size; ++k) matrix_[place_of(k, k)] = 1;
  factor_ = matrix_;
}

void Covariance::update(double fade, const double* weights, const ConstRows& steps) {
  double* room = diagonal_ ? nullptr : with_room(room_, steps.count * steps.pitch);
  kernels_->add_squares(fade, weights, steps, diagonal_, room, matrix_.data());
  find_largest_variance();
}

void Covariance::find_largest_variance() {
  double largest = 0;
  for (std::size_t k = 0; k < size_; ++k) largest = std::max(largest, variance(k));
  largest_variance_ = largest;
}

void Covariance::reverse(std::size_t k) {
  for (std::size_t other = 0; other < size_ && !diagonal_; ++other) {
    if (other == k) continue;
    const std::size_t at = place_of(std::max(k, other), std::min(k, other));
    matrix_[at] = -matrix_[at];
    factor_[at] = -factor_[at];
  }
}

// Steps are never turned back into variates, so Cholesky's factor serves as well as the costlier symmetric root.
bool Covariance::factorise() {
  if (diagonal_) {
    for (std::size_t k = 0; k < size_; ++k) factor_[k] = std::sqrt(matrix_[k]);
    return std::ranges::all_of(std::span(matrix_).first(size_), [](double entry) { return entry > 0; });
  }
  if (kernels_->factorise(size_, matrix_.data(), factor_.data())) return true;
  std::ranges::fill(factor_, 0);  // What was left half done depends on the width of the lanes.
  return false;
}

/// Calls use(place among the entries, place in memory).
template <class Use>
void Covariance::for_entries(const Use& use) const {
  for (std::size_t column = 0; column < (diagonal_ ? 1 : size_); ++column) {
    for (std::size_t row = column; row < size_; ++row) use(column * size_ + row, place_of(row, column));
  }
}

std::vector<double> Covariance::entries(Part part) const {
  const Buffer<double>& cells = part == Part::matrix ? matrix_ : factor_;
  std::vector<double> result(diagonal_ ? size_ : size_ * size_);
  for_entries([&](std::size_t entry, std::size_t place) { result[entry] = cells[place]; });
  return result;
}

void Covariance::set_entries(Part part, std::span<const double> entries) {
  Buffer<double>& cells = part == Part::matrix ? matrix_ : factor_;
  for_entries([&](std::size_t entry, std::size_t place) { cells[place] = entries[entry]; });
  find_largest_variance();
}

}  // namespace blastopt::detail
