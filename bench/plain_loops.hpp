// The test functions as anyone would write them.
#pragma once

#include <cstddef>

namespace blastopt::bench {

struct PlainLoop {
  const char* name;
  double (*value)(const double* x, std::size_t n);
};

// Each ends with a null name.
extern const PlainLoop libm_loops[];
extern const PlainLoop avx2_loops[];
extern const PlainLoop avx512_loops[];
extern const PlainLoop neon_loops[];

}  // namespace blastopt::bench
