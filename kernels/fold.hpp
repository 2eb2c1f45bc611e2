// The one order in which coordinates are summed. The dimension alone fixes it.
//
// Within a block, each of the 16 stripes folds every 16th element in turn. In a packed line a stripe is a point, and
// that is all. Otherwise the stripes of a block join pairwise (i with i + 8, + 4, + 2, + 1), and the blocks in turn.
#pragma once

#include "functions/base_function.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

/// What a base function is given besides the points.
template <class T>
struct Frame {
  const T* shift;
  const T* index;  ///< Of each coordinate from 1, counting on through the padding.
  Affine affine;
};

template <Number V, std::size_t Count>
BLASTOPT_INLINE Terms<V, Count> load_terms(const typename V::Element* from) {
  Terms<V, Count> terms;
  for (std::size_t k = 0; k < Count; ++k) terms.part[k] = V::load(from + k * strip);
  return terms;
}

template <Number V, std::size_t Count>
BLASTOPT_INLINE void store_terms(const Terms<V, Count>& terms, typename V::Element* to) {
  for (std::size_t k = 0; k < Count; ++k) terms.part[k].store(to + k * strip);
}

/// Folds V::lanes stripes of one block, from `first` on. `source.terms(at, index)` gives the terms at an element, of
/// which those of the first `coordinates` count.
template <class F, Number V, class Source>
BLASTOPT_INLINE Terms<V, F::folds> fold_stripes(const Layout& layout, const Source& source, std::size_t first,
                                                std::size_t coordinates, const typename V::Element* index) {
  const std::size_t end = smaller(coordinates * layout.per_line, (first / block + 1) * block);
  const Terms<V, F::folds> identity = F::template identity<V>();
  Terms<V, F::folds> total = identity;
  // Counting on spares a long point one more stream from memory.
  V number = index == nullptr ? V(0) : V::load(index + first);
  const V step = layout.packed ? 1 : strip;
  for (std::size_t at = first; at < end; at += strip, number = number + step) {
    Terms<V, F::folds> terms = source.terms(at, number);
    if (V::lanes > 1 && at + V::lanes > end) [[unlikely]] {
      const auto counts = V::load(index + at) <= V(coordinates);
      for (std::size_t k = 0; k < F::folds; ++k) terms.part[k] = select(counts, terms.part[k], identity.part[k]);
    }
    total = F::join(total, terms);
  }
  return total;
}

template <class F, Number V>
struct BaseFunctionTerms {
  const typename V::Element* line;
  Frame<typename V::Element> frame;
  std::size_t step;

  [[nodiscard]] BLASTOPT_INLINE V x(std::size_t at) const { return V::load(line + at) - V::load(frame.shift + at); }
  [[nodiscard]] BLASTOPT_INLINE auto terms(std::size_t at, V index) const {
    return F::terms(Site<V>{x(at), F::neighbours > 0 ? x(at + step) : V(0), index});
  }
};

template <class F, Number V, class T>
BLASTOPT_INLINE auto fold_base_function(const Layout& layout, const T* line, const Frame<T>& frame, std::size_t first) {
  return fold_stripes<F, V>(layout, BaseFunctionTerms<F, V>{line, frame, layout.per_line}, first,
                            layout.dimension - F::neighbours, frame.index);
}

/// The terms of a squared distance, with each difference scaled by `weight` unless that is null.
template <Number V>
struct DistanceTerms {
  const typename V::Element* a;
  const typename V::Element* b;
  const typename V::Element* weight;

  [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t at, V /*index*/) const {
    const V difference = V::load(a + at) - V::load(b + at);
    return {square(weight == nullptr ? difference : difference * V::load(weight + at))};
  }
};

/// Joins `Count` stripes that lie `16 / Count` apart. `stripes` holds a strip for each fold.
template <class Folding, class T, std::size_t Count = strip>
BLASTOPT_INLINE Terms<Scalar<T>, Folding::folds> join_stripes(const T* stripes) {
  if constexpr (Count == 1) {
    return load_terms<Scalar<T>, Folding::folds>(stripes);
  } else {
    return Folding::join(join_stripes<Folding, T, Count / 2>(stripes),
                         join_stripes<Folding, T, Count / 2>(stripes + strip / Count));
  }
}

/// The points of a tile from `first` on, one to a lane.
template <Number V, class T>
BLASTOPT_INLINE Point<V> points_of(const Layout& layout, const Tile<T>& tile, const T* shift, std::size_t first) {
  return {.data = tile.data + layout.line_of(first) * tile.pitch + layout.lane_of(first),
          .shift = shift,
          .dimension = layout.dimension,
          .step = layout.per_line,
          .lane_step = layout.packed ? 1 : tile.pitch,
          .filled = smaller(V::lanes, tile.points - first)};
}

/// The values of the points from `first` on. `totals` has, for each 16 points, a strip for each fold.
template <class F, Number V, class T>
BLASTOPT_INLINE V value_of(const Layout& layout, const Tile<T>& tile, const Frame<T>& frame, const T* totals,
                           std::size_t first) {
  const Point<V> x = points_of<V>(layout, tile, frame.shift, first);
  V value;
  if constexpr (F::folds == 0) {
    value = F::value(x);
  } else {
    value = F::value(x, load_terms<V, F::folds>(totals + first / strip * strip * F::folds + first % strip));
  }
  return fma(value, V(frame.affine.scale), V(frame.affine.offset));
}

}  // namespace blastopt::detail
