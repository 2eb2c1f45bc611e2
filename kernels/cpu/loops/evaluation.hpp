// From points to the values of base functions.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

/// As CpuKernels::coordinates.
template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void read_coordinates(const Tile<T>& points, Series<T> shift, const Patch& piece, T* out) {
  const Tile<T> tile = points;
  const Patch patch = piece;
  const auto last_lanes = V::lane_numbers() < V(static_cast<int>((patch.end - patch.begin) % V::lanes));
  for (std::size_t line = 0; line < patch.lines; ++line, out += patch.width()) {
    const T* x = tile.data + line * tile.pitch;
    std::size_t at = patch.begin;
    for (; at + V::lanes <= patch.end; at += V::lanes) {
      (V::load_streaming(x + at) - V::load(shift.at(at))).store(out + (at - patch.begin));
    }
    if (at < patch.end) (V::load_where(last_lanes, x + at) - V::load(shift.at(at))).store(out + (at - patch.begin));
  }
}

/// Rotates `Count` lines together, so that each piece of the matrix that is loaded serves them all.
template <std::size_t Count, class T, class V = Lanes<T>>
BLASTOPT_INLINE void rotate_lines(const Layout layout, const T* centred, const T* columns, std::size_t at, T* rotated) {
  V sums[Count] = {};
  for (std::size_t j = 0; j < layout.dimension; ++j) {
    const V column = V::load(columns + layout.matrix_element(at, j));
    BLASTOPT_UNROLL
    for (std::size_t line = 0; line < Count; ++line) {
      const T* x = centred + line * layout.pitch;
      sums[line] = fma(column, layout.packed ? V::load(x + j * strip + at % strip) : V(x[j]), sums[line]);
    }
  }
  BLASTOPT_UNROLL
  for (std::size_t line = 0; line < Count; ++line) sums[line].store(rotated + line * layout.pitch + at);
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void rotate(const Layout& layout, const Tile<T>& tile, Series<T> origin, const T* columns, T* centred,
                            T* rotated) {
  constexpr std::size_t together = 5;
  const std::size_t lines = layout.lines_for(tile.points);
  read_coordinates(tile, origin, {lines, 0, layout.length}, centred);
  for (std::size_t at = 0; at < layout.length; at += V::lanes) {
    std::size_t start = 0;
    for (; start + together * layout.pitch <= lines * layout.pitch; start += together * layout.pitch) {
      rotate_lines<together>(layout, centred + start, columns, at, rotated + start);
    }
    for (; start < lines * layout.pitch; start += layout.pitch) {
      rotate_lines<1>(layout, centred + start, columns, at, rotated + start);
    }
  }
}

/// Takes as many points as a register has lanes, with a register for each fold of each. Joins the lanes of each
/// register in the order of kernels/fold.hpp, so that lane k holds the totals of point k.
template <class Folding, Number R, std::size_t Distance = 1>
BLASTOPT_INLINE Terms<R, Folding::folds> join_across(const typename R::Element* registers) {
  Terms<R, Folding::folds> even;
  if constexpr (Distance == R::lanes) {
    BLASTOPT_UNROLL
    for (std::size_t k = 0; k < Folding::folds; ++k) even.part[k] = R::load(registers + k * R::lanes);
    return even;
  } else {
    auto a = join_across<Folding, R, 2 * Distance>(registers);
    auto b = join_across<Folding, R, 2 * Distance>(registers + Distance * Folding::folds * R::lanes);
    Terms<R, Folding::folds> odd;
    BLASTOPT_UNROLL
    for (std::size_t k = 0; k < Folding::folds; ++k) {
      even.part[k] = a.part[k].template interleaved_with<Distance, false>(b.part[k]);
      odd.part[k] = a.part[k].template interleaved_with<Distance, true>(b.part[k]);
    }
    return Folding::join(even, odd);
  }
}

/// Done point by point, this would take a third of the time of a cheap function in 30 variables.
template <class Folding, Number R, class T>
BLASTOPT_KERNEL void join_points(T* registers, std::size_t points, T* totals) {
  constexpr std::size_t each = Folding::folds * R::lanes;
  for (std::size_t at = points * each; at % (R::lanes * each) != 0; at += R::lanes) R(0).store(registers + at);
  for (std::size_t first = 0; first < points; first += R::lanes)
    store_terms(join_across<Folding, R>(registers + first * each), totals + total_at<Folding>(first));
}

template <class F, class T, class V = StripLanes<T>>
BLASTOPT_KERNEL void fold(const Layout& shape, const Tile<T>& points, Series<T> shift, std::size_t begin, T* totals) {
  using Folding = typename F::Folding;
  const Layout layout = shape;
  const Tile<T> tile = points;
  const BlockFolder<T> folder(layout, begin, layout.dimension - F::neighbours);
  BaseFunctionTerms<F, V> source{tile.data, shift, layout.per_line};
  if constexpr (V::lanes == 1) {
    for (std::size_t point = 0; point < tile.points; point += layout.per_line, source.line += tile.pitch)
      folder.template fold_line<Folding>(source, tile.points - point, totals + total_at<F>(point));
  } else {
    using R = OneRegister<T>;
    alignas(64) T registers[most_lines_in_a_tile * F::folds * R::lanes];
    T* out = layout.packed ? totals : registers;
    for (std::size_t lines = layout.lines_for(tile.points); lines > 0; --lines, source.line += tile.pitch) {
      // Not const: GCC 12 would keep a const aggregate in memory while the loop adds to it.
      Terms<V, F::folds> stripes = folder.stripes().template fold<Folding>(source);
      if (layout.packed) {
        store_terms(stripes, out);
        out += F::folds * strip;
        continue;
      }
      const Terms<V, F::folds> joined = join_lanes<Folding, strip / 2, R::lanes>(stripes);
      BLASTOPT_UNROLL
      for (std::size_t k = 0; k < F::folds; ++k, out += R::lanes) joined.part[k].first_register().store(out);
    }
    if (!layout.packed) join_points<Folding, R>(registers, tile.points, totals);
  }
}

/// Joins the totals of each later block to those of the first.
template <class Folding, class T, class V = Lanes<T>>
BLASTOPT_KERNEL void join_blocks(std::size_t points, std::size_t blocks, T* totals) {
  for (std::size_t first = 0; first < points; first += V::lanes) {
    T* own = totals + total_at<Folding>(first);
    auto total = load_terms<V, Folding::folds>(own);
    for (std::size_t b = 1; b < blocks; ++b)
      total = Folding::join(total, load_terms<V, Folding::folds>(own + b * whole_strips(points) * Folding::folds));
    store_terms(total, own);
  }
}

/// For a function without folds. Gathering long points into lanes pays only where they fill them.
template <class F, class T, class V = Lanes<T>>
BLASTOPT_INLINE void finish_long_points(std::size_t dimension, const Tile<T>& tile, const Frame<T>& frame, T* values) {
  const Layout layout(dimension, /*pack=*/false);
  std::size_t first = 0;
  for (; first + V::lanes <= tile.points; first += V::lanes) {
    const Tile<T> own{tile.data + first * tile.pitch, tile.pitch, V::lanes};
    value_of<F, V, T>(layout, own, frame, nullptr, 0).store(values + first);
  }
  for (; first < tile.points; ++first)
    value_of<F, Scalar<T>, T>(layout, tile, frame, nullptr, first).store(values + first);
}

template <class F, class T, class V = Lanes<T>>
BLASTOPT_KERNEL void finish(const Layout& shape, const Tile<T>& points, const Frame<T>& given, T* totals, T* values) {
  const Layout layout = shape;
  const Tile<T> tile = points;
  const Frame<T> frame = given;
  if constexpr (F::folds > 0) {
    if (layout.blocks > 1) join_blocks<typename F::Folding>(tile.points, layout.blocks, totals);
  } else if constexpr (F::any_dimension && V::lanes > 1) {
    if (!layout.packed) return finish_long_points<F>(layout.dimension, tile, frame, values);
  }
  for (std::size_t first = 0; first < tile.points; first += V::lanes) {
    value_of<F, V>(layout, tile, frame, totals, first).store(values + first);
  }
}

template <class F, class V = Lanes<double>>
BLASTOPT_KERNEL void local_terms(const double* sites, std::size_t stride, double* out) {
  for (std::size_t at = 0; at < stride; at += V::lanes) {
    const V next = F::neighbours > 0 ? V::load(sites + 2 * stride + at) : V(0);
    const auto terms = F::terms(Site<V>{V::load(sites + stride + at), next, V::load(sites + at)});
    for (std::size_t k = 0; k < F::folds; ++k) terms.part[k].store(out + k * stride + at);
  }
}

}  // namespace blastopt::detail
