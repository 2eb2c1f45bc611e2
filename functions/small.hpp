// Test functions of a few variables, with a closed form.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

struct GoldsteinPrice : WholePoint {
  static Facts facts() {
    return {.name = "goldstein-price", .dimension = 2, .box = {{-2, 2}}, .optima = {{0, -1}}, .best = 3};
  }

  /// Each factor of the usual form depends on one combination of the variables.
  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V u = x[0] + x[1];
    const V v = 2 * x[0] - 3 * x[1];
    return (1 + square(u + 1) * polynomial(u, 19, -14, 3)) * (30 + square(v) * polynomial(v, 18, -16, 3));
  }
};

template <Number V>
BLASTOPT_INLINE V branin(const Point<V>& x, double inverse_pi) {
  const V valley = x[1] + polynomial(x[0], -6, 5 * inverse_pi, -1.275 * inverse_pi * inverse_pi);
  return square(valley) + fma(cos(x[0]), V(10 - 1.25 * inverse_pi), V(10));
}

struct Branin : WholePoint {
  static Facts facts() {
    return {.name = "branin",
            .dimension = 2,
            .box = {{-5, 10}, {0, 15}},
            .optima = {{pi, 2.275}, {-pi, 12.275}, {3 * pi, 2.475}},
            .best = 1.25 / pi};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return branin(x, 1 / pi);
  }
};

/// The GEM paper writes 22/7 for pi, which moves the minima a little.
struct GemBranin : WholePoint {
  static Facts facts() {
    return {.name = "gem/branin",
            .dimension = 2,
            .box = {{-5, 10}},
            .optima = {{pi, 2.275986}, {3 * pi, 2.471803}},
            .best = 1.25 * 7 / 22};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return branin(x, 7.0 / 22);
  }
};

struct MartinGaddy : WholePoint {
  static Facts facts() { return {.name = "martin-gaddy", .dimension = 2, .box = {{0, 10}}, .optima = {{5, 5}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return square(x[0] - x[1]) + square((x[0] + x[1] - 10) / 3);
  }
};

struct SixHumpCamel : WholePoint {
  static Facts facts() {
    return {.name = "six-hump-camel",
            .dimension = 2,
            .box = {{-1.9, 1.9}, {-1.1, 1.1}},
            .optima = {{0.08984201, -0.71265640}, {-0.08984201, 0.71265640}},
            .best = -1.031628453489877};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V a = square(x[0]);
    const V b = square(x[1]);
    return a * polynomial(a, 4, -2.1, 1.0 / 3) + x[0] * x[1] + 4 * b * (b - 1);
  }
};

struct Beale : WholePoint {
  static Facts facts() { return {.name = "beale", .dimension = 2, .box = {{-4.5, 4.5}}, .optima = {{3, 0.5}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V a = x[0];
    const V b = x[1];
    return square(1.5 - a * (1 - b)) + square(2.25 - a * (1 - b * b)) + square(2.625 - a * (1 - b * b * b));
  }
};

struct Colville : WholePoint {
  static Facts facts() { return {.name = "colville", .dimension = 4, .box = {{-10, 10}}, .optima = {{1}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V b = x[1] - 1;
    const V d = x[3] - 1;
    return 100 * square(x[1] - square(x[0])) + square(1 - x[0]) + 90 * square(x[3] - square(x[2])) + square(1 - x[2]) +
           10.1 * (b * b + d * d) + 19.8 * b * d;
  }
};

struct Easom : WholePoint {
  static Facts facts() { return {.name = "easom", .dimension = 2, .box = {{-100, 100}}, .optima = {{pi}}, .best = -1}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return -cos(x[0]) * cos(x[1]) * exp(-square(x[0] - pi) - square(x[1] - pi));
  }
};

/// The BB-BC paper gives it 98 idle variables. The sum is 0, unless one of them is NaN.
struct Matyas : Folds<Sum> {
  static constexpr bool local = false;
  static Facts facts() { return {.name = "matyas", .dimension = 2, .box = {{-10, 10}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {at.x * 0};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    return 0.26 * (square(x[0]) + square(x[1])) - 0.48 * x[0] * x[1] + total.part[0];
  }
};

/// With beta = 0.5.
struct Perm : WholePoint {
  static Facts facts() { return {.name = "perm", .dimension = 4, .box = {{-4, 4}}, .optima = {{1, 2, 3, 4}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    V inner[4] = {0, 0, 0, 0};
    for (int i = 1; i <= 4; ++i) {
      const V ratio = x[i - 1] / i;
      V power = 1;
      double weight = 1;
      for (V& sum : inner) {
        power = power * ratio;
        weight *= i;
        sum = fma(V(weight + 0.5), power - 1, sum);
      }
    }
    return square(inner[0]) + square(inner[1]) + square(inner[2]) + square(inner[3]);
  }
};

struct Michalewicz : Folds<Sum> {
  static Facts facts() {
    return {.name = "michalewicz",
            .dimension = 10,
            .box = {{0, pi}},
            .optima = {{2.202906, 1.570796, 1.284992, 1.923058, 1.720470, 1.570796, 1.454414, 1.756087, 1.655717,
                        1.570796}},
            .best = -9.6601517156};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    const V fourth = square(sin_pi_squared(at.index * square(at.x) * (1 / (pi * pi))));
    return {-sin(at.x) * fourth * square(square(fourth))};
  }
};

struct Tripod : WholePoint {
  static Facts facts() { return {.name = "tripod", .dimension = 2, .box = {{-100, 100}}, .optima = {{0, -50}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    const V right = select(x[0] >= 0, V(1), V(0));
    const V up = select(x[1] >= 0, V(1), V(0));
    return up * (1 + right) + abs(x[0] + 50 * up * (1 - 2 * right)) + abs(x[1] + 50 * (1 - 2 * up));
  }
};

struct Schaffer6 : WholePoint {
  static Facts facts() { return {.name = "schaffer-6", .dimension = 2, .box = {{-10, 10}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static V of_pair(V x, V y) {
    const V r = square(x) + square(y);
    return 0.5 + (square(sin(sqrt(r))) - 0.5) / square(1 + 0.001 * r);
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return of_pair(x[0], x[1]);
  }
};

}  // namespace blastopt::detail
