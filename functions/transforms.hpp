// What the benchmark suites do to a point before a base function sees it, and to values afterwards.
//
// A transform has either `of(x, number)`, which it applies to each coordinate with that coordinate's own number, or
// `apply(step)`, which is given the Operands of functions/vocabulary.hpp.
//
// The sources are Hansen et al., "Real-parameter black-box optimization benchmarking 2009" (INRIA RR-6829) for bbob,
// and the reports of the competitions at CEC 2013 (niching), 2017 and 2022.
#pragma once

#include "functions/base_function.hpp"

namespace blastopt::detail {

struct Shift {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V origin) {
    return x - origin;
  }
};

struct Scale {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V factor) {
    return x * factor;
  }
};

struct ScalePositive {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V factor) {
    return select(x > 0, x * factor, x);
  }
};

/// |x|^exponent
struct Power {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V exponent) {
    return exp(exponent * log(abs(x)));
  }
};

/// bbob's T_osz: x exp(amplitude (sin(a log |x|) + sin(b log |x|))), where a and b depend on the sign of x.
/// Its amplitude is 0.049, and the series for the exponential is too short for a larger one.
struct Oscillate {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V amplitude) {
    const V phase = log_in_range(max(abs(x), Format<V>::smallest_normal));
    // A sine is 1 less twice the cheaper squared sine that is half as fast, and a quarter of its turn behind.
    const auto trough = [&](double if_positive, double otherwise) {
      return sin_pi_squared(fma(phase, select(x > 0, V(if_positive / (2 * pi)), V(otherwise / (2 * pi))), V(-0.25)));
    };
    const V exponent = fma(trough(10, 5.5) + trough(7.9, 3.1), -2 * amplitude, 2 * amplitude);
    return x * polynomial(exponent, 1.0, 1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320,
                          1.0 / 362880);
  }
};

/// bbob's T_asy: a positive x becomes x^(1 + strength sqrt(x)).
struct Skew {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V strength) {
    const V positive = max(x, Format<V>::smallest_normal);
    return x * exp(strength * sqrt(positive) * log_in_range(positive));
  }
};

/// Rounds to a whole number, or within a half of 0 to one of finer steps.
struct Staircase {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V steps_in_one) {
    return select(abs(x) > 0.5, floor(x + 0.5), floor(x * steps_in_one + 0.5) / steps_in_one);
  }
};

/// Brings what lies beyond a bound back inside it, by as much as it lies past the last multiple of the bound.
struct FoldBack {
  template <Number V>
  BLASTOPT_INLINE static V of(V x, V bound) {
    const V inside = bound - fma(floor(abs(x) * (1 / bound)), -bound, abs(x));
    return select(abs(x) > bound, select(x > 0, inside, -inside), x);
  }
};

/// Each output is the input that its number names, so it may also repeat inputs or leave them out.
struct Permute {
  BLASTOPT_INLINE static void apply(const auto& step) {
    step.write_each([&](std::uint32_t k) { return step[static_cast<std::uint32_t>(step.numbers[k])]; });
  }
};

struct Add {
  BLASTOPT_INLINE static void apply(const auto& step) {
    step.write_each([&](std::uint32_t k) { return step[k] + step.second(k); });
  }
};

/// So many sums are kept at once, so that none waits for its last addition. The suites' usual dimensions are multiples.
inline constexpr std::uint32_t panel_rows = 5;

/// The product with any matrix. That is stored in panels of rows, each column by column. The last panel is padded.
struct Rotate {
  template <class Operands, Number V = typename Operands::Lanes>
  BLASTOPT_INLINE static void apply(const Operands& step) {
    step.share(step.outputs() / panel_rows, [&](std::uint32_t panel) {
      const auto* column = step.numbers + panel * panel_rows * step.size();
      V sums[panel_rows] = {};
      BLASTOPT_ROLLED
      for (std::uint32_t j = 0; j < step.size(); ++j, column += panel_rows) {
        const V x = step[j];
        BLASTOPT_UNROLL
        for (std::uint32_t row = 0; row < panel_rows; ++row) sums[row] = fma(V(column[row]), x, sums[row]);
      }
      BLASTOPT_UNROLL
      for (std::uint32_t row = 0; row < panel_rows; ++row) step.write(panel * panel_rows + row, sums[row]);
    });
  }
};

/// Gallagher's landscape: 1 less the highest of the peaks exp(-drop - sum((steepness x + offset)^2)).
/// A panel of peaks is stored as its drops, and then for each coordinate its steepnesses and its offsets.
struct GaussianPeaks {
  template <class Operands, Number V = typename Operands::Lanes>
  BLASTOPT_INLINE static void apply(const Operands& step) {
    const std::uint32_t panel_size = (1 + 2 * step.size()) * panel_rows;
    const auto least_in = [&](std::uint32_t panel) -> Terms<V> {
      const auto* numbers = step.numbers + panel * panel_size;
      V sums[panel_rows];
      BLASTOPT_UNROLL
      for (std::uint32_t row = 0; row < panel_rows; ++row) sums[row] = *numbers++;
      BLASTOPT_ROLLED
      for (std::uint32_t j = 0; j < step.size(); ++j, numbers += 2 * panel_rows) {
        const V x = step[j];
        BLASTOPT_UNROLL
        for (std::uint32_t row = 0; row < panel_rows; ++row) {
          const V distance = fma(V(numbers[row]), x, V(numbers[panel_rows + row]));
          sums[row] = fma(distance, distance, sums[row]);
        }
      }
      BLASTOPT_UNROLL
      for (std::uint32_t row = 1; row < panel_rows; ++row) sums[0] = Smallest::join(sums[0], sums[row]);
      return {sums[0]};
    };
    const V least = step.template fold<Folds<Smallest>>(step.number_count() / panel_size, least_in).part[0];
    step.write_each([&](std::uint32_t /*only*/) { return 0 - expm1_negative(-least); });
  }
};

// The weights of a composition follow from the squared distances to its components' centres.

/// CEC 2017's and 2022's.
struct InverseDistanceWeight {
  template <Number V>
  BLASTOPT_INLINE static V of(V squared_distance, V decay) {
    return exp(-decay * squared_distance) / sqrt(max(squared_distance, Format<V>::smallest_normal));
  }
};

/// CEC 2013's, which then go through FadeLesser.
struct GaussianWeight {
  template <Number V>
  BLASTOPT_INLINE static V of(V squared_distance, V decay) {
    return exp(-decay * squared_distance);
  }
};

/// All weights but the first of the largest fade as that one nears 1.
struct FadeLesser {
  template <class Operands, Number V = typename Operands::Lanes>
  BLASTOPT_INLINE static void apply(const Operands& step) {
    V largest = step[0];
    V leader = 0;
    BLASTOPT_ROLLED
    for (std::uint32_t k = 1; k < step.size(); ++k) {
      leader = select(step[k] > largest, V(k), leader);
      largest = max(largest, step[k]);
    }
    const V fading = 1 - square(square(square(largest))) * square(largest);
    step.write_each([&](std::uint32_t k) { return select(leader == V(k), step[k], step[k] * fading); });
  }
};

/// The mean of the inputs under the weights that are the second inputs. If those are all 0, it is the plain mean.
struct Blend {
  template <class Operands, Number V = typename Operands::Lanes>
  BLASTOPT_INLINE static void apply(const Operands& step) {
    V total = 0;
    BLASTOPT_ROLLED
    for (std::uint32_t k = 0; k < step.size(); ++k) total = total + step.second(k);
    const auto far = total == 0;
    total = select(far, V(step.size()), total);
    V mean = 0;
    BLASTOPT_ROLLED
    for (std::uint32_t k = 0; k < step.size(); ++k)
      mean = fma(select(far, V(1), step.second(k)) / total, step[k], mean);
    step.write_each([&](std::uint32_t /*only*/) { return mean; });
  }
};

}  // namespace blastopt::detail
