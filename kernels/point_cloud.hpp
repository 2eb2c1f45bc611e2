// Points among which the nearest to another is often sought. They lie coordinate by coordinate, so lanes take one each.
#pragma once

#include "kernels/buffer.hpp"
#include "kernels/cpu/algebra.hpp"

namespace blastopt::detail {

class PointCloud {
 public:
  PointCloud(const AlgebraKernels& kernels, std::span<const double> rows, std::size_t dimension)
      : kernels_(&kernels),
        dimension_(dimension),
        count_(rows.size() / dimension),
        cells_(whole_strips(count_) * dimension, not_a_number) {
    for (std::size_t point = 0; point < count_; ++point) set(point, &rows[point * dimension]);
  }

  void set(std::size_t point, const double* x) {
    for (std::size_t d = 0; d < dimension_; ++d) cells_[d * whole_strips(count_) + point] = x[d];
  }

  /// Leaves a point out of every search, until it is set again.
  void hide(std::size_t point) { cells_[point] = not_a_number; }

  /// The cost is the squared distance. The earliest of equals wins; point 0 does if no distance is finite.
  [[nodiscard]] Best nearest(const double* x) const {
    return kernels_->nearest({cells_.data(), dimension_, count_, whole_strips(count_)}, x);
  }

 private:
  const AlgebraKernels* kernels_;
  std::size_t dimension_;
  std::size_t count_;
  Buffer<double> cells_;
};

}  // namespace blastopt::detail
