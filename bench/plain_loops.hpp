// The test functions as anyone would write them.
#pragma once

#include <cstddef>

namespace blastopt::bench {

struct PlainLoop {
  const char* name;
  double (*value)(const double* x, const double* shift, std::size_t n);
};

// Each ends with a null name.
extern const PlainLoop libm_loops[];
extern const PlainLoop avx2_loops[];
extern const PlainLoop avx512_loops[];
extern const PlainLoop neon_loops[];

// Each step is 12 multiply-adds of a whole vector, and nothing else.
double libm_peak(std::size_t steps);
double avx2_peak(std::size_t steps);
double avx512_peak(std::size_t steps);
double neon_peak(std::size_t steps);

}  // namespace blastopt::bench
