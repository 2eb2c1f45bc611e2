// The C library's functions differ between machines, and a last bit in one decision would change a whole run.
#pragma once

#include <cmath>

#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

inline double portable_exp(double x) { return widest_instruction_set().algebra.exp(x); }
inline double portable_log(double x) { return widest_instruction_set().algebra.log(x); }

/// Near 0 it is Taylor's series, as the difference of two exponentials would lose digits there.
inline double portable_sinh(double x) {
  if (std::abs(x) > 0.5) {
    const double rising = portable_exp(x);
    return (rising - 1 / rising) / 2;
  }
  double series = 1;
  for (int k = 14; k > 0; k -= 2) series = 1 + series * (x * x) * (1.0 / (k * (k + 1)));
  return x * series;
}

/// For sizes up to 1e150. Near 0, a Newton step restores the digits that the logarithm loses.
inline double portable_asinh(double x) {
  const double slope = std::sqrt(1 + x * x);
  const double guess = std::copysign(portable_log(std::abs(x) + slope), x);
  return std::abs(x) > 1 ? guess : guess - (portable_sinh(guess) - x) / slope;
}

}  // namespace blastopt::detail
