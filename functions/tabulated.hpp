// Test functions that are defined by tables of constants.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

template <Number V, std::size_t N>
BLASTOPT_INLINE V hartmann(const Point<V>& x, const double (&steepness)[4][N], const double (&centre)[4][N]) {
  constexpr double depth[4] = {1, 1.2, 3, 3.2};
  V sum = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    V exponent = 0;
    for (std::size_t j = 0; j < N; ++j) exponent = exponent - steepness[k][j] * square(x[j] - centre[k][j]);
    sum = sum - depth[k] * exp(exponent);
  }
  return sum;
}

struct Hartmann3 : WholePoint {
  static Facts facts() {
    return {.name = "hartmann-3",
            .dimension = 3,
            .box = {{0, 1}},
            .optima = {{0.114614, 0.555649, 0.852547}},
            .best = -3.8627821478};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return hartmann(
        x, {{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}},
        {{0.3689, 0.1170, 0.2673}, {0.4699, 0.4387, 0.7470}, {0.1091, 0.8732, 0.5547}, {0.03815, 0.5743, 0.8828}});
  }
};

struct Hartmann6 : WholePoint {
  static Facts facts() {
    return {.name = "hartmann-6",
            .dimension = 6,
            .box = {{0, 1}},
            .optima = {{0.201690, 0.150011, 0.476874, 0.275332, 0.311652, 0.657301}},
            .best = -3.3223680114};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    return hartmann(
        x, {{10, 3, 17, 3.5, 1.7, 8}, {0.05, 10, 17, 0.1, 8, 14}, {3, 3.5, 1.7, 10, 17, 8}, {17, 8, 0.05, 10, 0.1, 14}},
        {{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886},
         {0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991},
         {0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650},
         {0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381}});
  }
};

struct Kowalik : WholePoint {
  static Facts facts() {
    return {.name = "kowalik",
            .dimension = 4,
            .box = {{-5, 5}},
            .optima = {{0.192833, 0.190836, 0.123117, 0.135766}},
            .best = 3.074860e-4};
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    constexpr double measured[11] = {0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627,
                                     0.0456, 0.0342, 0.0323, 0.0235, 0.0246};
    constexpr double input[11] = {4, 2, 1, 0.5, 0.25, 1.0 / 6, 0.125, 0.1, 1.0 / 12, 1.0 / 14, 0.0625};
    V sum = 0;
    for (std::size_t k = 0; k < 11; ++k) {
      const V b = input[k];
      sum = sum + square(measured[k] - x[0] * b * (b + x[1]) / fma(b, b + x[2], x[3]));
    }
    return sum;
  }
};

template <std::size_t Wells>
struct Shekel : WholePoint {
  static Facts facts() {
    const auto with = [](std::string_view name, Coordinates optimum, double best) {
      return Facts{.name = name, .dimension = 4, .box = {{0, 10}}, .optima = {std::move(optimum)}, .best = best};
    };
    if (Wells == 5) return with("shekel-5", {4.000037, 4.000133, 4.000037, 4.000133}, -10.1531996791);
    if (Wells == 7) return with("shekel-7", {4.000573, 4.000689, 3.999490, 3.999606}, -10.4029405668);
    return with("shekel-10", {4.000747, 4.000593, 3.999663, 3.999510}, -10.5364098167);
  }

  template <Number V>
  BLASTOPT_INLINE static V value(const Point<V>& x) {
    // A centre, then a width.
    constexpr double wells[10][5] = {{4, 4, 4, 4, 0.1}, {1, 1, 1, 1, 0.2},    {8, 8, 8, 8, 0.2}, {6, 6, 6, 6, 0.4},
                                     {3, 7, 3, 7, 0.4}, {2, 9, 2, 9, 0.6},    {5, 5, 3, 3, 0.3}, {8, 1, 8, 1, 0.7},
                                     {6, 2, 6, 2, 0.5}, {7, 3.6, 7, 3.6, 0.5}};
    V sum = 0;
    for (std::size_t k = 0; k < Wells; ++k) {
      V distance = wells[k][4];
      for (std::size_t j = 0; j < 4; ++j) distance = distance + square(x[j] - wells[k][j]);
      sum = sum - 1 / distance;
    }
    return sum;
  }
};

}  // namespace blastopt::detail
