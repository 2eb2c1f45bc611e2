// More test functions of any dimension, from the BB-BC paper's set.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

struct Ellipsoid : Folds<Sum> {
  static Facts facts() { return {.name = "ellipsoid", .box = {{-5.12, 5.12}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {at.index * square(at.x)};
  }
};

/// The sum of the squares of the partial sums.
struct Schwefel12 : WholePoint {
  static constexpr bool any_dimension = true;
  static Facts facts() { return {.name = "schwefel-1.2", .box = {{-65, 65}}, .optima = {{0}}}; }

  BLASTOPT_INLINE static auto value(const auto& x) {
    using V = decltype(x[0]);
    V partial = 0;
    V sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      partial = partial + x[i];
      sum = fma(partial, partial, sum);
    }
    return sum;
  }
};

struct Schwefel221 : Folds<Largest> {
  static Facts facts() { return {.name = "schwefel-2.21", .box = {{-100, 100}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {abs(at.x)};
  }
};

/// Past a few hundred variables its product overflows over most of the box.
struct Schwefel222 : Folds<Sum, Product> {
  static Facts facts() { return {.name = "schwefel-2.22", .box = {{-10, 10}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V, 2> terms(Site<V> at) {
    return {abs(at.x), abs(at.x)};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& /*x*/, Terms<V, 2> total) {
    return total.part[0] + total.part[1];
  }
};

/// sum(|x|^(i + 1))
struct DifferentPowers : Folds<Sum> {
  static Facts facts() { return {.name = "different-powers", .box = {{-1, 1}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {exp((at.index + 1) * log(abs(at.x)))};
  }
};

/// Levy's function 13, in any dimension.
struct Levy : Chain {
  static constexpr bool local = false;
  static Facts facts() { return {.name = "levy", .least_dimension = 2, .box = {{-10, 10}}, .optima = {{1}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {square(at.x - 1) * (1 + sin_pi_squared(3 * at.next))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    const V last = x[x.size() - 1];
    return sin_pi_squared(3 * x[0]) + total.part[0] + square(last - 1) * (1 + sin_pi_squared(2 * last));
  }
};

struct Zakharov : Folds<Sum, Sum> {
  static Facts facts() { return {.name = "zakharov", .box = {{-5, 10}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V, 2> terms(Site<V> at) {
    return {square(at.x), at.index * at.x};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& /*x*/, Terms<V, 2> total) {
    const V slope = square(total.part[1] * 0.5);
    return total.part[0] + slope + square(slope);
  }
};

/// Its minimum is the whole cube [-0.5, 0.5)^n.
struct Step : Folds<Sum> {
  static Facts facts() { return {.name = "step", .box = {{-100, 100}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {square(floor(at.x + 0.5))};
  }
};

struct Quartic : Folds<Sum> {
  static Facts facts() { return {.name = "quartic", .box = {{-1.28, 1.28}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {at.index * square(square(at.x))};
  }
};

/// The quartic plus noise on [0, 1). The noise is a hash of the quartic's value, so that a point keeps its value.
struct NoisyQuartic : Quartic {
  static constexpr bool local = false;
  static Facts facts() { return {.name = "noisy-quartic", .box = {{-1.28, 1.28}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& /*x*/, Terms<V> total) {
    // Shifts and additions only: not every instruction set multiplies wide integers.
    auto hash = total.part[0].bits() + 0x9E3779B9U;  // Else the origin would have no noise.
    for (int round = 0; round < 4; ++round) {
      hash = hash + (hash << 10);
      hash = hash ^ (hash >> (Format<V>::wide ? 29 : 15));
      hash = hash + (hash << 17);
    }
    const V one_to_two = V::from_bits((hash >> (Format<V>::sign_bit + 1 - Format<V>::fraction_bits)) | V(1).bits());
    return total.part[0] + (one_to_two - 1);
  }
};

/// It is also 0 wherever each coordinate is 0 or has a sine of -0.1.
struct Alpine : Folds<Sum> {
  static Facts facts() { return {.name = "alpine", .box = {{-10, 10}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {abs(at.x * (sin(at.x) + 0.1))};
  }
};

/// It is also 0 at many other points of the diagonal.
struct Pathological : Chain {
  static Facts facts() { return {.name = "pathological", .least_dimension = 2, .box = {{-100, 100}}, .optima = {{0}}}; }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    const V wave = square(sin(sqrt(fma(square(at.x), V(100), square(at.next)))));
    return {0.5 + (wave - 0.5) / fma(square(square(at.x - at.next)), V(0.001), V(1))};
  }
};

struct InvertedCosineWave : Chain {
  static Facts facts() {
    return {.name = "inverted-cosine-wave",
            .least_dimension = 2,
            .box = {{-5, 5}},
            .optima = {{0}},
            .best = 1,
            .best_per_variable = -1};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    const V w = fma(at.x, fma(at.next, V(0.5), at.x), square(at.next));
    return {-exp(w * -0.125) * cos(4 * sqrt(w))};
  }
};

}  // namespace blastopt::detail
