// Test functions whose point is to have several optima.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

/// sum over j = 1..5 of j cos((j + lead) x + j)
template <Number V>
BLASTOPT_INLINE V five_waves(V x, int lead) {
  V sum = 0;
  for (int j = 1; j <= 5; ++j) sum = fma(V(j), cos(fma(V(j + lead), x, V(j))), sum);
  return sum;
}

/// Where five_waves(x, 1) is least in [-10, 10], and where it is greatest.
inline Coordinates wave_troughs() { return {-7.708314, -1.425128, 4.858057}; }
inline Coordinates wave_crests() { return {-7.083506, -0.800321, 5.482864}; }

struct Shubert : Folds<Product> {
  static Facts facts() {
    const Coordinates crests = wave_crests();
    std::vector<Coordinates> optima = every_pair(crests, wave_troughs());
    for (const Coordinates& mirrored : every_pair(wave_troughs(), crests)) optima.push_back(mirrored);
    return {.name = "shubert", .dimension = 2, .box = {{-10, 10}}, .optima = optima, .best = -186.7309088310239};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {five_waves(at.x, 1)};
  }
};

struct Hansen : WholePoint {
  static Facts facts() {
    return {.name = "hansen",
            .dimension = 2,
            .box = {{-10, 10}},
            .optima = every_pair({-7.589893, -1.306708, 4.976478}, wave_troughs()),
            .best = -176.5417931367};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return five_waves(x[0], -1) * five_waves(x[1], 1);
  }
};

/// Hansen's function in a far larger box, rising outside its own.
struct ExtendedHansen : WholePoint {
  static Facts facts() {
    Facts facts = Hansen::facts();
    facts.name = "extended-hansen";
    facts.box = {{-10, 90}};
    return facts;
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return Hansen::value(x) + max(abs(x[0]) - 10, 0) + max(abs(x[1]) - 10, 0);
  }
};

struct Vincent : Folds<Sum> {
  static Coordinates peaks() { return {0.333018, 0.624228, 1.170089, 2.193280, 4.111207, 7.706277}; }
  static Facts facts() {
    return {.name = "vincent",
            .dimension = 2,
            .box = {{0.25, 10}},
            .maximize = true,
            .optima = every_pair(peaks(), peaks()),
            .best = 1};
  }

  template <Number V>
  BLASTOPT_INLINE static Terms<V> terms(Site<V> at) {
    return {sin(10 * log(at.x))};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const auto& x, Terms<V> total) {
    return total.part[0] / x.size();
  }
};

struct ModifiedRastrigin : WholePoint {
  static Facts facts() {
    return {.name = "modified-rastrigin",
            .dimension = 2,
            .box = {{0, 1}},
            .optima = every_pair({1.0 / 6, 0.5, 5.0 / 6}, {0.125, 0.375, 0.625, 0.875}),
            .best = 2};
  }

  /// The sum of 10 + 9 cos(2 pi k x), with k = 3 and 4.
  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return 38 - 18 * (sin_pi_squared(3 * x[0]) + sin_pi_squared(4 * x[1]));
  }
};

/// Shekel's foxholes, upside down. The tops are so flat that their positions mean little beyond two decimals.
struct Foxholes : WholePoint {
  static Facts facts() {
    return {.name = "foxholes",
            .dimension = 2,
            .box = {{-65.536, 65.536}},
            .maximize = true,
            .optima = {{-31.9783, -31.9783}},
            .best = 499.0019961622,
            .local_optima = {{-15.9864, -31.9703}, {-0.0132, -31.9651},  {15.9816, -31.9608}, {31.9587, -31.9587},
                             {-31.9539, -15.9779}, {-15.9753, -15.9753}, {-0.0218, -15.9736}, {15.9724, -15.9724},
                             {31.9434, -15.9723},  {-31.9412, -0.0253},  {-15.9684, -0.0267}, {-0.0278, -0.0278},
                             {15.9661, -0.0288},   {31.9334, -0.0296},   {-31.9317, 15.9656}, {-15.9634, 15.9634},
                             {-0.0327, 15.9621},   {15.9615, 15.9615},   {31.9253, 15.9619},  {-31.9264, 31.9264},
                             {-15.9602, 31.9224},  {-0.0367, 31.9209},   {15.9586, 31.9196},  {31.9211, 31.9211}}};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    V sum = 0.002;
    for (int row = 0; row < 5; ++row) {
      const V across = cube(square(x[1] - 16 * (row - 2)));
      for (int column = 0; column < 5; ++column) {
        sum = sum + 1 / (cube(square(x[0] - 16 * (column - 2))) + across + (1 + 5 * row + column));
      }
    }
    return 500 - 1 / sum;
  }
};

}  // namespace blastopt::detail
