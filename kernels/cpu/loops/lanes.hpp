// What the loops share. They are compiled once for each instruction set, by kernels/cpu/kernels.cpp alone.
#pragma once

#include "kernels/cpu/kernels.hpp"

#ifdef BLASTOPT_ISA
#include "kernels/cpu/vector.hpp"
#endif

// A kernel is private to its object and calls no shared function, so that no wide instruction can reach another back
// end through the linker. The test `no_shared_symbols` checks the objects.
//
// Kernels copy the structs that they are given. The compiler must otherwise read them again after every store.
#define BLASTOPT_KERNEL static __attribute__((flatten, noinline))

namespace blastopt::detail {

#ifdef BLASTOPT_ISA
template <class T>
using Lanes = Vector<T>;
template <class T>
using StripLanes = StripVector<T>;
template <class T>
using OneRegister = Registers<T, 0>;
#else
template <class T>
using Lanes = Scalar<T>;
template <class T>
using StripLanes = Scalar<T>;
template <class T>
using OneRegister = Scalar<T>;
#endif

/// Joins the lanes pairwise, in the order of kernels/fold.hpp, until the first `Left` hold it all.
template <class Folding, std::size_t Distance = strip / 2, std::size_t Left = 1, Number V>
BLASTOPT_INLINE Terms<V, Folding::folds> join_lanes(Terms<V, Folding::folds> stripes) {
  if constexpr (Distance < Left) {
    return stripes;
  } else {
    Terms<V, Folding::folds> others;
    BLASTOPT_UNROLL
    for (std::size_t k = 0; k < Folding::folds; ++k) others.part[k] = stripes.part[k].template moved_down<Distance>();
    return join_lanes<Folding, Distance / 2, Left>(Folding::join(stripes, others));
  }
}

/// In the same order.
template <class T, class V = StripLanes<T>>
BLASTOPT_INLINE T sum_of_strip(const T* numbers) {
  if constexpr (V::lanes == strip) {
    return join_lanes<Folds<Sum>>(Terms<V>{V::load(numbers)}).part[0].first_lane();
  } else {
    return join_stripes<Folds<Sum>>(numbers).part[0].raw;
  }
}

/// Folds one block of any line of a layout, as far as it lies within the first `coordinates`.
template <class T, class V = StripLanes<T>>
class BlockFolder {
 public:
  BLASTOPT_INLINE BlockFolder(const Layout& layout, std::size_t begin, std::size_t coordinates)
      : stripes_(layout, begin, coordinates), packed_(layout.packed) {}

  /// Writes the totals of the line's point, or of a packed line's first `points`, with a strip from fold to fold.
  template <class Folding, class Source>
  BLASTOPT_INLINE void fold_line(const Source& source, std::size_t points, T* totals) const {
    if constexpr (V::lanes == strip) {
      auto stripes = stripes_.template fold<Folding>(source);
      if (packed_) return store_terms(stripes, totals);
      const auto joined = join_lanes<Folding>(stripes);
      BLASTOPT_UNROLL
      for (std::size_t k = 0; k < Folding::folds; ++k) totals[k * strip] = joined.part[k].first_lane();
    } else {
      T stripes[Folding::folds * strip];
      Stripes<V> stripe = stripes_;
      for (std::size_t lane = 0; lane < (packed_ ? smaller(points, strip) : strip); ++lane, ++stripe.first) {
        store_terms(stripe.template fold<Folding>(source), (packed_ ? totals : stripes) + lane);
        stripe.first_index = stripe.first_index + (packed_ ? 0 : 1);
      }
      if (!packed_) store_terms(join_stripes<Folding>(stripes), totals);
    }
  }

  [[nodiscard]] BLASTOPT_INLINE const Stripes<V>& stripes() const { return stripes_; }

 private:
  Stripes<V> stripes_;
  bool packed_;
};

/// Writes one total for each point of a line, over all its blocks.
template <class Join, class T, class Source>
BLASTOPT_INLINE void fold_whole_line(const Layout& layout, const Source& source, T* totals) {
  Scalar<T> so_far = Join::identity;
  for (std::size_t begin = 0; begin < layout.length; begin += block) {
    BlockFolder<T>(layout, begin, layout.dimension).template fold_line<Folds<Join>>(source, strip, totals);
    if (layout.blocks > 1) *totals = (so_far = Join::join(so_far, Scalar<T>(*totals))).raw;
  }
}

}  // namespace blastopt::detail
