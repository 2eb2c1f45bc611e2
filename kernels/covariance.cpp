#include "kernels/covariance.hpp"

// Eigen would otherwise order its sums by the machine's vector width and cache sizes.
#define EIGEN_DONT_VECTORIZE
#define EIGEN_NO_CPUID
#define EIGEN_DEFAULT_L1_CACHE_SIZE (32 * 1024)
#define EIGEN_DEFAULT_L2_CACHE_SIZE (256 * 1024)
#define EIGEN_DEFAULT_L3_CACHE_SIZE (2048 * 1024)
#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <algorithm>

#include "kernels/cpu/machine.hpp"

namespace blastopt::detail {

void draw_normals(Key key, std::uint64_t first, std::span<double> variates) {
  const CpuKernels<double>& kernels = widest_instruction_set().f64;
  NoiseRoom room;
  for (std::size_t done = 0; done < variates.size(); done += patch_size) {
    const std::size_t count = smaller(patch_size, variates.size() - done);
    std::copy_n(kernels.noise({key, Stream::step, Distribution::normal}, first + done, count, room.variates), count,
                &variates[done]);
  }
}

void place_steps(std::span<const double> lower, std::span<const double> upper, std::span<const double> mean,
                 double scale, std::span<double> rows) {
  widest_instruction_set().place({lower.data(), upper.data()}, mean.data(), scale, mean.size(),
                                 rows.size() / mean.size(), rows.data());
}

void add_scaled(double weight, std::span<const double> terms, std::span<double> sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weight * terms[i];
}

Covariance::Covariance(std::size_t variables, bool only_diagonal)
    : size(variables), diagonal(only_diagonal), matrix(diagonal ? size : size * size) {
  for (std::size_t at = 0; at < matrix.size(); at += diagonal ? 1 : size + 1) matrix[at] = 1;
  factor = matrix;
}

void Covariance::shape(std::span<const double> variates, std::span<double> step) const {
  if (diagonal) {
    for (std::size_t i = 0; i < size; ++i) step[i] = factor[i] * variates[i];
    return;
  }
  std::ranges::fill(step, 0);
  for (std::size_t j = 0; j < size; ++j)
    add_scaled(variates[j], std::span(factor).subspan(j * size + j, size - j), step.subspan(j));
}

void Covariance::scale(double by) {
  for (double& entry : matrix) entry *= by;
}

void Covariance::reverse(std::size_t k) {
  for (std::size_t other = 0; other < size && !diagonal; ++other) {
    if (other == k) continue;
    const std::size_t at = std::min(k, other) * size + std::max(k, other);
    matrix[at] = -matrix[at];
    factor[at] = -factor[at];
  }
}

void Covariance::add(double weight, std::span<const double> step) {
  if (diagonal) {
    for (std::size_t i = 0; i < size; ++i) matrix[i] += weight * step[i] * step[i];
    return;
  }
  for (std::size_t j = 0; j < size; ++j)
    add_scaled(weight * step[j], step.subspan(j), std::span(matrix).subspan(j * size + j, size - j));
}

// Steps are never turned back into variates, so Cholesky's factor serves as well as the costlier symmetric root.
bool Covariance::factorise() {
  if (diagonal) {
    std::ranges::transform(matrix, factor.begin(), [](double entry) { return std::sqrt(entry); });
    return std::ranges::all_of(matrix, [](double entry) { return entry > 0; });
  }
  factor = matrix;
  const auto side = static_cast<Eigen::Index>(size);
  Eigen::Map<Eigen::MatrixXd> in_place(factor.data(), side, side);
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(in_place).info() == Eigen::Success;
}

}  // namespace blastopt::detail
