// The best-known test functions.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

struct Sphere : Folds<Sum> {
  static Facts facts() { return {.name = "sphere", .box = {{-5.12, 5.12}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {square(at.x)};
  }
};

/// sum(x^2 - 10 cos(2 pi x) + 10)
struct Rastrigin : Folds<Sum> {
  static Facts facts() { return {.name = "rastrigin", .box = {{-5.12, 5.12}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {fma(sin_pi_squared(at.x), V(20), square(at.x))};
  }
};

struct Rosenbrock : Chain {
  static Facts facts() {
    return {.name = "rosenbrock", .least_dimension = 2, .box = {{-2.048, 2.048}}, .optima = {{1}}};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {fma(square(fma(at.x, at.x, -at.next)), V(100), square(1 - at.x))};
  }
};

/// 20 + e - 20 exp(-0.2 sqrt(mean(x^2))) - exp(mean(cos(2 pi x))), arranged so that nothing cancels near the optimum.
struct Ackley : Folds<Sum, Sum> {
  static Facts facts() { return {.name = "ackley", .box = {{-32, 32}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V, 2> terms(Site<V> at) {
    return {square(at.x), sin_pi_squared(at.x)};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V, 2> total) {
    const auto [squares, waves] = total.part;
    const V funnel = expm1_negative(-0.2 * sqrt(squares / x.size()));
    return 0 - fma(funnel, V(20), std::numbers::e * expm1_negative(-2 * waves / x.size()));
  }
};

struct Griewank : Folds<Sum, Product> {
  static Facts facts() { return {.name = "griewank", .box = {{-600, 600}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V, 2> terms(Site<V> at) {
    return {square(at.x), cos(at.x / sqrt(at.index))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& /*x*/, Terms<V, 2> total) {
    const auto [squares, cosines] = total.part;
    return squares / 4000 + (1 - cosines);
  }
};

struct Schwefel : Folds<Sum> {
  static Facts facts() {
    return {.name = "schwefel",
            .box = {{-500, 500}},
            .optima = {{420.96874635998205}},
            .best_per_variable = -418.98288727243374,
            .safe_shift = {-166, 25}};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {-at.x * sin(sqrt(abs(at.x)))};
  }
};

struct Himmelblau : WholePoint {
  static Facts facts() {
    return {.name = "himmelblau",
            .dimension = 2,
            .box = {{-6, 6}},
            .optima = {{3, 2},
                       {-2.805118086952745, 3.131312518250573},
                       {-3.779310253377747, -3.283185991286170},
                       {3.584428340330492, -1.848126526964404}}};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return square(square(x[0]) + x[1] - 11) + square(x[0] + square(x[1]) - 7);
  }
};

}  // namespace blastopt::detail
