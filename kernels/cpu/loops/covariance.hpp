// Sampling a Gaussian and learning its shape, blocked over the population.
#pragma once

#include "kernels/cpu/loops/variates.hpp"
#include "kernels/mirror.hpp"

namespace blastopt::detail {

/// Some lanes of a group of rows, which stay in registers while products are added to them.
template <class V = Lanes<double>>
struct RowGroup {
  V sums[row_group] = {};

  BLASTOPT_INLINE RowGroup() = default;
  BLASTOPT_INLINE RowGroup(const double* rows, std::size_t pitch, double scale) {
    BLASTOPT_UNROLL
    for (std::size_t r = 0; r < row_group; ++r) sums[r] = V::load(rows + r * pitch) * scale;
  }

  /// Adds the lanes of each of `depth` rows, times a number of its own for each sum.
  BLASTOPT_INLINE void add(const double* lanes, std::size_t pitch, std::size_t depth, const double* numbers,
                           std::size_t next_sum, std::size_t next_row) {
    for (std::size_t k = 0; k < depth; ++k, lanes += pitch, numbers += next_row) {
      const V row = V::load(lanes);
      BLASTOPT_UNROLL
      for (std::size_t r = 0; r < row_group; ++r) sums[r] = fma(row, V(numbers[r * next_sum]), sums[r]);
    }
  }

  BLASTOPT_INLINE void store(double* rows, std::size_t pitch) const {
    BLASTOPT_UNROLL
    for (std::size_t r = 0; r < row_group; ++r) sums[r].store(rows + r * pitch);
  }
};

template <class V = Lanes<double>>
BLASTOPT_KERNEL void normals(Key key, std::uint64_t first, std::size_t count, double* variates) {
  alignas(64) float room[patch_size + 2 * noise_run];
  for (std::size_t done = 0; done < count; done += patch_size) {
    const std::size_t size = smaller(patch_size, count - done);
    const float* drawn = fill_noise({key, Stream::step, Distribution::normal}, first + done, size, room);
    for (std::size_t at = 0; at < size; at += V::lanes) V::load_floats(drawn + at).store(variates + done + at);
  }
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void shape(const double* factor, bool diagonal, const ConstRows& variates, double* steps) {
  const ConstRows z = variates;
  const std::size_t pitch = whole_strips(z.size);
  for (std::size_t point = 0; diagonal && point < z.count; ++point) {
    for (std::size_t at = 0; at < z.size; at += V::lanes)
      (V::load(factor + at) * V::load(z.data + point * z.pitch + at)).store(steps + point * pitch + at);
  }
  for (std::size_t at = 0; !diagonal && at < z.size; at += V::lanes) {
    for (std::size_t point = 0; point < z.count; point += row_group) {
      // Wider lanes reach further above the diagonal, but there they only add zeros.
      RowGroup<> group;
      group.add(factor + at, pitch, smaller(z.size, at + V::lanes), z.data + point * z.pitch, z.pitch, 1);
      group.store(steps + point * pitch + at, pitch);
    }
  }
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void add_squares(double fade, const double* weights, const ConstRows& steps, bool diagonal,
                                 double* room, double* matrix) {
  const ConstRows y = steps;
  for (std::size_t at = 0; at < y.size; at += V::lanes) {
    const auto step = [&](std::size_t point) { return V::load(y.data + point * y.pitch + at); };
    if (diagonal) {
      V sum = V::load(matrix + at) * fade;
      for (std::size_t point = 0; point < y.count; ++point) sum = fma(step(point), step(point) * weights[point], sum);
      sum.store(matrix + at);
    } else {
      for (std::size_t point = 0; point < y.count; ++point)
        (step(point) * weights[point]).store(room + point * y.pitch + at);
    }
  }
  for (std::size_t at = 0; !diagonal && at < y.size; at += V::lanes) {
    for (std::size_t column = 0; column < smaller(y.size, at + V::lanes); column += row_group) {
      RowGroup<> group(matrix + column * y.pitch + at, y.pitch, fade);
      group.add(y.data + at, y.pitch, y.count, room + column, 1, y.pitch);
      group.store(matrix + column * y.pitch + at, y.pitch);
    }
  }
}

/// Looks left, a group of columns at a time. Until it is divided by its pivot a column has the opposite sign, so that
/// products are only ever added.
template <class V = Lanes<double>>
BLASTOPT_KERNEL bool factorise(std::size_t size, const double* matrix, double* factor) {
  const std::size_t pitch = whole_strips(size);
  for (std::size_t first = 0; first < size; first += row_group) {
    const std::size_t top = first / V::lanes * V::lanes;
    for (std::size_t at = top; at < size; at += V::lanes) {
      RowGroup<> group(matrix + first * pitch + at, pitch, -1);
      group.add(factor + at, pitch, first, factor + first, 1, pitch);
      group.store(factor + first * pitch + at, pitch);
    }
    for (std::size_t j = first; j < smaller(size, first + row_group); ++j) {
      double* column = factor + j * pitch;
      Scalar<double> pivot = column[j];
      for (std::size_t k = first; k < j; ++k)
        pivot = fma(Scalar<double>(factor[k * pitch + j]), factor[k * pitch + j], pivot);
      if (!(pivot < 0 && pivot > -infinity)) return false;
      // The root and the quotient do not wait for each other.
      const V scale = (sqrt(-pivot) * (1 / pivot)).raw;
      for (std::size_t at = top; at < size; at += V::lanes) {
        V sum = V::load(column + at);
        for (std::size_t k = first; k < j; ++k)
          sum = fma(V::load(factor + k * pitch + at), V(factor[k * pitch + j]), sum);
        select(V::lane_numbers() >= V(static_cast<int>(j - at)), sum * scale, V(0)).store(column + at);
      }
    }
  }
  return true;
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void combine(const double* weights, const ConstRows& given, double* sum) {
  const ConstRows rows = given;
  for (std::size_t at = 0; at < rows.size; at += V::lanes) {
    V total = 0;
    for (std::size_t k = 0; k < rows.count; ++k)
      total = fma(V::load(rows.data + k * rows.pitch + at), V(weights[k]), total);
    total.store(sum + at);
  }
}

template <class V = StripLanes<double>>
struct SquareTerms {
  const double* row;

  template <class Load>
  [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t at, V /*index*/, const Load& load) const {
    return {square(load(row + at))};
  }
};

BLASTOPT_KERNEL void squared_lengths(const ConstRows& given, double* squares) {
  const ConstRows rows = given;
  const Layout layout(rows.size, /*pack=*/false);
  for (std::size_t k = 0; k < rows.count; ++k)
    fold_whole_line<Sum>(layout, SquareTerms<>{rows.data + k * rows.pitch}, squares + k);
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void place(const double* lower, const double* upper, const double* mean, double scale,
                           const ConstRows& given, double* points) {
  const ConstRows steps = given;
  // The last lanes of a row spill into the next rows, so they go first.
  for (std::size_t at = divide_up(steps.size, V::lanes) * V::lanes; at > 0;) {
    at -= V::lanes;
    const auto used = V::lane_numbers() < V(static_cast<int>(steps.size - at));
    const Mirrors<V> mirrors(V::load_where(used, lower + at), V::load_where(used, upper + at));
    const V centre = V::load_where(used, mean + at);
    const V unit = scale * (mirrors.upper - mirrors.lower);
    for (std::size_t k = 0; k < steps.count; ++k)
      mirrors.folded(fma(unit, V::load(steps.data + k * steps.pitch + at), centre)).store(points + k * steps.size + at);
  }
}

}  // namespace blastopt::detail
