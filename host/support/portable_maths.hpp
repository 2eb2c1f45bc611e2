// The C library's functions differ between machines, and a last bit in one decision would change a whole run.
#pragma once

#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

inline double portable_exp(double x) { return widest_instruction_set().algebra.exp(x); }
inline double portable_log(double x) { return widest_instruction_set().algebra.log(x); }

}  // namespace blastopt::detail
