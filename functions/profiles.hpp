// The classic niching functions of one variable. All are maximised.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

inline Facts profile(std::string_view name, double upper, const Coordinates& optima, double best,
                     const Coordinates& local_optima = {}) {
  return {.name = name,
          .dimension = 1,
          .box = {{0, upper}},
          .maximize = true,
          .optima = each_alone(optima),
          .best = best,
          .local_optima = each_alone(local_optima)};
}

/// 1 at `centre`, and a quarter of that `width` away.
template <Number V>
BLASTOPT_INLINE V envelope(V x, double centre, double width) {
  return exp(-2 * std::numbers::ln2 * square((x - centre) / width));
}

struct EqualMaxima : WholePoint {
  static Facts facts() { return profile("equal-maxima", 1, {0.1, 0.3, 0.5, 0.7, 0.9}, 1); }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return cube(sin_pi_squared(5 * x[0]));
  }
};

struct DecreasingMaxima : WholePoint {
  static Facts facts() {
    return profile("decreasing-maxima", 1, {0.1}, 1, {0.29941647, 0.49883304, 0.69824980, 0.89766686});
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return envelope(x[0], 0.1, 0.8) * EqualMaxima::value(x);
  }
};

struct UnevenMaxima : WholePoint {
  static Facts facts() {
    return profile("uneven-maxima", 1, {0.07969939, 0.24665546, 0.45062670, 0.68142022, 0.93389519}, 1);
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V root = sqrt(x[0]);
    return cube(sin_pi_squared(5 * (root * sqrt(root) - 0.05)));
  }
};

struct UnevenDecreasingMaxima : WholePoint {
  static Facts facts() {
    return profile("uneven-decreasing-maxima", 1, {0.07969978}, 0.999999828454,
                   {0.24627868, 0.44949553, 0.67916574, 0.93015274});
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return envelope(x[0], 0.08, 0.854) * UnevenMaxima::value(x);
  }
};

/// Straight lines through the corners, level beyond the first and last so that a shift uncovers nothing higher.
template <Number V, std::size_t N>
BLASTOPT_INLINE V broken_line(V x, const double (&corners)[N][2]) {
  x = clamp(x, corners[0][0], corners[N - 1][0]);
  V height = x;  // Stays only if it is NaN.
  for (std::size_t k = 0; k + 1 < N; ++k) {
    const double slope = (corners[k + 1][1] - corners[k][1]) / (corners[k + 1][0] - corners[k][0]);
    height = select(x >= corners[k][0], fma(x - corners[k][0], V(slope), V(corners[k][1])), height);
  }
  return height;
}

struct TwoPeakTrap : WholePoint {
  static Facts facts() { return profile("two-peak-trap", 20, {20}, 200, {0}); }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return broken_line(x[0], {{0, 160}, {15, 0}, {20, 200}});
  }
};

struct CentralTwoPeakTrap : WholePoint {
  static Facts facts() { return profile("central-two-peak-trap", 20, {20}, 200, {10}); }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return broken_line(x[0], {{0, 0}, {10, 160}, {15, 0}, {20, 200}});
  }
};

struct FiveUnevenPeakTrap : WholePoint {
  static Facts facts() { return profile("five-uneven-peak-trap", 30, {0, 30}, 200, {5, 22.5, 12.5}); }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return broken_line(
        x[0], {{0, 200}, {2.5, 0}, {5, 160}, {7.5, 0}, {12.5, 140}, {17.5, 0}, {22.5, 160}, {27.5, 0}, {30, 200}});
  }
};

}  // namespace blastopt::detail
