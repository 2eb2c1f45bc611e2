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
  Series<T> shift;
  Affine affine;
};

template <Number V, std::size_t Count>
BLASTOPT_INLINE Terms<V, Count> load_terms(const typename V::Element* from) {
  Terms<V, Count> terms;
  BLASTOPT_UNROLL
  for (std::size_t k = 0; k < Count; ++k) terms.part[k] = V::load(from + k * strip);
  return terms;
}

template <Number V, std::size_t Count>
BLASTOPT_INLINE void store_terms(const Terms<V, Count>& terms, typename V::Element* to) {
  BLASTOPT_UNROLL
  for (std::size_t k = 0; k < Count; ++k) terms.part[k].store(to + k * strip);
}

/// One stripe of one block, or all 16, from element `first` on, as far as they lie within the first `coordinates`. It
/// is the same for every line.
template <Number V>
struct Stripes {
  using T = typename V::Element;

  std::size_t first;
  std::size_t end;
  V first_index;
  V index_step;
  typename V::Mask last_lanes;  ///< Those in use, if the last step does not use them all.

  BLASTOPT_INLINE Stripes(const Layout& layout, std::size_t first_element, std::size_t coordinates)
      : first(first_element),
        end(smaller(coordinates * layout.per_line, (first / block + 1) * block)),
        first_index(layout.indices<V>(first)),
        index_step(layout.packed ? 1 : strip),
        last_lanes(V::lane_numbers() < V(static_cast<int>(end % V::lanes))) {}

  /// `source.terms(at, index, load)` gives the terms at an element. It reads its line through `load`.
  template <class Folding, class Source>
  [[nodiscard]] BLASTOPT_INLINE Terms<V, Folding::folds> fold(const Source& source) const {
    const std::size_t last = end - end % V::lanes;
    const bool has_last = V::lanes > 1 && first <= last && last < end;
    const auto last_terms = [&](V index) {
      return Folding::template only_where<V>(last_lanes, source.terms(last, index, PartialLoad{last_lanes}));
    };
    Terms<V, Folding::folds> total = Folding::template identity<V>();
    // Where the order makes no difference, starting with the last lanes spares a short point a join.
    if (Folding::any_order && has_last) total = last_terms(first_index + static_cast<int>(last - first));
    V index = first_index;
    for (std::size_t at = first; at < last; at += strip, index = index + index_step)
      total = Folding::join(total, source.terms(at, index, WholeLoad{}));
    if (!Folding::any_order && has_last) total = Folding::join(total, last_terms(index));
    return total;
  }

  struct WholeLoad {
    BLASTOPT_INLINE V operator()(const T* from) const { return V::load_streaming(from); }
  };
  struct PartialLoad {
    typename V::Mask lanes;
    BLASTOPT_INLINE V operator()(const T* from) const { return V::load_where(lanes, from); }
  };
};

template <class F, Number V>
struct BaseFunctionTerms {
  const typename V::Element* line;
  Series<typename V::Element> shift;
  std::size_t step;

  template <class Load>
  [[nodiscard]] BLASTOPT_INLINE auto terms(std::size_t at, V index, const Load& load) const {
    const V x = load(line + at) - V::load(shift.at(at));
    return F::terms(
        Site<V>{x, F::neighbours > 0 ? load(line + at + step) - V::load(shift.at(at) + step) : V(0), index});
  }
};

/// The terms of a squared distance between two whole lines, with each difference scaled by `weight` if that has data.
template <Number V>
struct DistanceTerms {
  const typename V::Element* a;
  const typename V::Element* b;
  Series<typename V::Element> weight;

  template <class Load>
  [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t at, V /*index*/, const Load& /*load*/) const {
    const V difference = V::load(a + at) - V::load(b + at);
    return {square(weight.data == nullptr ? difference : difference * V::load(weight.at(at)))};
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
BLASTOPT_INLINE Point<V> points_of(const Layout& layout, const Tile<T>& tile, Series<T> shift, std::size_t first) {
  return {.data = tile.data + layout.line_of(first) * tile.pitch + layout.lane_of(first),
          .shift = shift,
          .dimension = layout.dimension,
          .step = layout.per_line,
          .lane_step = layout.packed ? 1 : tile.pitch,
          .filled = smaller(V::lanes, tile.points - first)};
}

/// Where a point's first total is. For each 16 points there is a strip for each fold.
template <class Folding>
BLASTOPT_INLINE std::size_t total_at(std::size_t point) {
  return point / strip * strip * Folding::folds + point % strip;
}

/// The values of the points from `first` on.
template <class F, Number V, class T>
BLASTOPT_INLINE V value_of(const Layout& layout, const Tile<T>& tile, const Frame<T>& frame, const T* totals,
                           std::size_t first) {
  const Point<V> x = points_of<V>(layout, tile, frame.shift, first);
  V value;
  if constexpr (F::folds == 0) {
    value = F::value(x);
  } else {
    value = F::value(x, load_terms<V, F::folds>(totals + total_at<F>(first)));
  }
  return fma(value, V(frame.affine.scale), V(frame.affine.offset));
}

}  // namespace blastopt::detail
