// The C library's functions differ between machines, and a last bit in one decision would change a whole run.
#pragma once

#include "functions/maths.hpp"

namespace blastopt::detail {

inline double portable_exp(double x) { return exp(Scalar<double>(x)).raw; }
inline double portable_log(double x) { return log(Scalar<double>(x)).raw; }

}  // namespace blastopt::detail
