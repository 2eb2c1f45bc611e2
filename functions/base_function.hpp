// The shape of a base function. Built-ins are base functions with a box, and perhaps a shift and a scale.
//
// A base function is a struct with `facts()` and either or both of
//   terms(Site<V>)            what one coordinate adds to each running total, if it derives from Folds<...>;
//   value(Point<V>[, totals]) the result, from the totals and any single coordinates.
// Written as folds, one point spreads over vector lanes and GPU threads. Without them, lanes run across points only.
// A GPU never holds all of a long point. So a function with folds, or of any dimension, takes its point as `auto`, and
// uses only `size()` and `[]`.
#pragma once

#include "functions/facts.hpp"
#include "functions/maths.hpp"

namespace blastopt::detail {

template <Number V>
struct Site {
  V x;
  V next;   ///< The following coordinate; only in a Chain.
  V index;  ///< From 1.
};

/// A number for each element of a line. If they only repeat, 16 of them stand for all, and stay in the nearest cache.
template <class T>
struct Series {
  const T* data;
  std::size_t mask;

  BLASTOPT_INLINE static Series each(const T* numbers) { return {numbers, ~std::size_t{0}}; }
  BLASTOPT_INLINE static Series repeated(const T* numbers) { return {numbers, 15}; }

  [[nodiscard]] BLASTOPT_INLINE bool repeats() const { return mask == 15; }
  [[nodiscard]] BLASTOPT_INLINE const T* at(std::size_t element) const { return data + (element & mask); }
  BLASTOPT_INLINE T operator[](std::size_t element) const { return *at(element); }
};

/// One point in each lane.
template <Number V>
struct Point {
  using T = typename V::Element;

  const T* data;
  Series<T> shift;
  std::size_t dimension;
  std::size_t step;       ///< From one coordinate to the next.
  std::size_t lane_step;  ///< From one point to the next.
  std::size_t filled;     ///< Lanes that have a point.

  [[nodiscard]] BLASTOPT_INLINE std::size_t size() const { return dimension; }

  /// Counted from 0.
  BLASTOPT_INLINE V operator[](std::size_t coordinate) const {
    const std::size_t at = coordinate * step;
    if (V::lanes == 1 || lane_step == 1) return V::load(data + at) - shift[at];
    if (filled == V::lanes) return V::load_spaced(data + at, lane_step) - shift[at];
    T gathered[V::lanes] = {};
    for (std::size_t lane = 0; lane < filled; ++lane) gathered[lane] = data[at + lane * lane_step];
    return V::load(gathered) - shift[at];
  }
};

struct Sum {
  static constexpr double identity = 0;
  template <Number V>
  BLASTOPT_INLINE static V join(V a, V b) {
    return a + b;
  }
};

struct Product {
  static constexpr double identity = 1;
  template <Number V>
  BLASTOPT_INLINE static V join(V a, V b) {
    return a * b;
  }
};

/// Of terms that are absolute values. A NaN survives.
struct Largest {
  static constexpr double identity = 0;
  template <Number V>
  BLASTOPT_INLINE static V join(V a, V b) {
    return larger_magnitude(a, b);
  }
};

/// A NaN survives only as the last term.
struct Smallest {
  static constexpr double identity = infinity;
  template <Number V>
  BLASTOPT_INLINE static V join(V a, V b) {
    return min(b, a);
  }
};

template <Number V, std::size_t Count = 1>
struct Terms {
  V part[Count];
};

template <class... Joins>
struct Folds {
  using Folding = Folds;
  static constexpr std::size_t folds = sizeof...(Joins);
  static constexpr std::size_t neighbours = 0;
  static constexpr bool any_order = (std::is_same_v<Joins, Largest> && ...);  ///< Whether no join rounds.
  /// Whether the value follows smoothly from sums alone, and from a single sum linearly. A base function whose `value`
  /// reads a coordinate must say false.
  static constexpr bool local = (std::is_same_v<Joins, Sum> && ...);

  template <Number V>
  BLASTOPT_INLINE static Terms<V, folds> identity() {
    return {{V(Joins::identity)...}};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V, folds> join(Terms<V, folds> a, const Terms<V, folds>& b) {
    std::size_t k = 0;
    ((a.part[k] = Joins::join(a.part[k], b.part[k]), ++k), ...);
    return a;
  }

  /// The other lanes get the identity.
  template <Number V>
  BLASTOPT_INLINE static Terms<V, folds> only_where(typename V::Mask wanted, Terms<V, folds> terms) {
    std::size_t k = 0;
    ((terms.part[k] = select(wanted, terms.part[k], V(Joins::identity)), ++k), ...);
    return terms;
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& /*x*/, Terms<V> total) {
    return total.part[0];
  }
};

/// A sum over each coordinate and the next, so with one term fewer than there are coordinates.
struct Chain : Folds<Sum> {
  static constexpr std::size_t neighbours = 1;
};

struct WholePoint {
  static constexpr bool any_dimension = false;
  static constexpr std::size_t folds = 0;
};

}  // namespace blastopt::detail
