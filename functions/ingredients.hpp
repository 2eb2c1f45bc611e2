// The base functions that only the benchmark suites use. They are no built-ins, so they have no facts, and no kernels
// of their own. functions/transforms.hpp names the sources.
#pragma once

#include "functions/classic.hpp"
#include "functions/small.hpp"

namespace blastopt::detail {

struct Total : Folds<Sum> {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {at.x};
  }
};

struct Minimum : Folds<Smallest> {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {at.x};
  }
};

/// The squared distance from the cube [-5, 5]^n.
struct BoxPenalty : Folds<Sum> {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {square(max(abs(at.x) - 5, 0))};
  }
};

/// Rastrigin without its bowl: sum(10 - 10 cos(2 pi x)).
struct Ripples : Folds<Sum> {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {20 * sin_pi_squared(at.x)};
  }
};

/// The sum of 2^-k (cos(2 pi 3^k (x + 1/2)) + 1), which is 2^(1 - k) sin^2(pi 3^k x), for k from 0.
template <int Levels>
struct Weierstrass : Folds<Sum> {
  static_assert(Levels % 3 == 0);

  /// Tripling an angle is cheap, but also triples its error. So every third level starts afresh.
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    const auto tripled = [](V wave) { return wave * square(fma(wave, V(-4), V(3))); };
    V sum = 0;
    V amplitude = 2;
    V turns = at.x;
    BLASTOPT_ROLLED
    for (int level = 0; level < Levels; level += 3, amplitude = amplitude * 0.125, turns = turns * 27) {
      const V first = sin_pi_squared(turns);
      const V second = tripled(first);
      sum = fma(amplitude, fma(fma(tripled(second), V(0.5), second), V(0.5), first), sum);
    }
    return {sum};
  }
};

struct Katsuura : Folds<Sum> {
  /// The logarithm of a factor of its product.
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    V sum = 0;
    V turns = at.x;
    // The halvings are exact, and Horner's rule needs no table of them.
    BLASTOPT_ROLLED
    for (int level = 0; level < 32; ++level) {
      turns = turns + turns;
      sum = fma(sum, V(2), abs(less_rint(turns)));
    }
    return {log(fma(at.index, sum * 0x1p-32, V(1)))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    const V n = x.size();
    return 10 / square(n) * (exp(10 * total.part[0] * exp(-1.2 * log_in_range(n))) - 1);
  }
};

struct Schaffer7 : Chain {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    // A twentieth root gives both the fourth root and the tenth.
    const V root = exp(0.05 * log(fma(at.x, at.x, square(at.next))));
    return {square(square(root)) * root * (1 + sin_pi_squared(50 / pi * square(root)))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    return square(total.part[0] / (x.size() - 1));
  }
};

struct ExpandedSchaffer6 : Chain {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {Schaffer6::of_pair(at.x, at.next)};
  }
};

/// Griewank's function of each of Rosenbrock's terms. CEC's squares the term, as Griewank does, and bbob's does not.
template <bool Squared>
struct GriewankRosenbrock : Chain {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    const V term = Rosenbrock::terms(at).part[0];
    return {fma(Squared ? square(term) : term, V(1.0 / 4000), 1 - cos(term))};
  }
};

/// The function of Levy and Montalvo, as CEC has it. It is not the built-in `levy`.
struct LevyMontalvo : Chain {
  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {square(at.x - 1) * fma(sin_pi_squared(at.x + 1 / pi), V(10), V(1))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    const V last = x[x.size() - 1];
    return sin_pi_squared(x[0]) + total.part[0] + square(last - 1) * (1 + sin_pi_squared(2 * last));
  }
};

/// Beyer and Finck's HappyCat, or their HGBat. Each has its optimum at -1 in every variable.
template <bool Bat>
struct CurvedGroove : Folds<Sum, Sum> {
  template <Number V>
  BLASTOPT_INLINE static Terms<V, 2> terms(Site<V> at) {
    return {square(at.x), at.x};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V, 2> total) {
    const auto [squares, sum] = total.part;
    const V groove = Bat ? abs(square(squares) - square(sum)) : sqrt(abs(squares - x.size()));
    return sqrt(groove) + (0.5 * squares + sum) / x.size() + 0.5;
  }
};

using HappyCat = CurvedGroove<false>;
using HgBat = CurvedGroove<true>;

}  // namespace blastopt::detail
