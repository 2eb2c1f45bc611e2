// From random variates to coordinates inside the box.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

/// The bounds of some lanes.
template <Number V>
struct Range {
  V lower;
  V upper;

  [[nodiscard]] BLASTOPT_INLINE V width() const { return upper - lower; }
  [[nodiscard]] BLASTOPT_INLINE V middle() const { return fma(width(), V(0.5), lower); }
  [[nodiscard]] BLASTOPT_INLINE auto excludes(V x) const { return x < lower || x > upper; }
  [[nodiscard]] BLASTOPT_INLINE V clamped(V x) const { return clamp(x, lower, upper); }

  /// The place a given share of the way up.
  [[nodiscard]] BLASTOPT_INLINE V at(V share) const { return min(fma(share, width(), lower), upper); }

  /// A scan's grid leaves out the upper bound. With an even number of levels it holds the middle exactly.
  [[nodiscard]] BLASTOPT_INLINE V grid(std::size_t level, std::size_t levels) const { return at(V(level) / V(levels)); }

  /// `scale` is in box widths.
  [[nodiscard]] BLASTOPT_INLINE V step_from(V centre, V variate, V scale) const {
    return fma(variate, scale * width(), centre);
  }

  /// The repair of a bang and of plain GSA: a stray coordinate is drawn again.
  [[nodiscard]] BLASTOPT_INLINE V redrawn_if_outside(V x, V share) const { return select(excludes(x), at(share), x); }

  /// How many half widths a stray coordinate lies from the middle; 0 for one inside.
  [[nodiscard]] BLASTOPT_INLINE V overshoot(V x) const {
    const auto outside = excludes(x);
    if (!any(outside)) return 0;
    return select(outside, max(2 * abs(x - middle()) / width(), 1), V(0));
  }

  /// The repair of shrapnel (GEM, eq. 2): shrink the whole point onto the box by its greatest overshoot, then stop a
  /// random share of the way there from the grenade.
  [[nodiscard]] BLASTOPT_INLINE V pulled_back(V x, V centre, V shrink, V share) const {
    const V on_box = fma(x - middle(), shrink, middle());
    return clamped(fma(share, on_box - centre, centre));
  }

  /// The repair of sparse shrapnel: a stray coordinate stops a random share of the way to its bound.
  [[nodiscard]] BLASTOPT_INLINE V stopped_short(V x, V centre, V share) const {
    return select(excludes(x), clamped(fma(share, clamped(x) - centre, centre)), x);
  }
};

/// Puts back on its bound a coordinate that only rounding to f32 took past it. It rounds to the same f32 from there.
BLASTOPT_INLINE double undo_rounding_out(double x, double lower, double upper) {
  const double inside = clamp(Scalar<double>(x), lower, upper).raw;
  return static_cast<float>(inside) == x ? inside : x;
}

/// The box, as two lines.
template <class T>
struct Box {
  Series<T> lower;
  Series<T> upper;

  /// Whether every variable has the same bounds.
  [[nodiscard]] BLASTOPT_INLINE bool even() const { return lower.repeats() && upper.repeats(); }

  template <Number V>
  [[nodiscard]] BLASTOPT_INLINE Range<V> range(std::size_t at) const {
    return {V::load(lower.at(at)), V::load(upper.at(at))};
  }
};

/// The overshoots of a whole line, as terms to fold.
template <Number V>
struct OvershootTerms {
  Box<typename V::Element> box;
  const typename V::Element* line;

  template <class Load>
  [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t at, V /*index*/, const Load& /*load*/) const {
    return {box.template range<V>(at).overshoot(V::load(line + at))};
  }
};

}  // namespace blastopt::detail
