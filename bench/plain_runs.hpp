// GEM and BB-BC on shifted Rastrigin as plain C++: <random>, libm and one point at a time.
#pragma once

#include <cstddef>
#include <vector>

namespace blastopt::bench {

/// Each returns the best value found.
double plain_gem(const std::vector<double>& shift, std::size_t budget);
double plain_bbbc(const std::vector<double>& shift, std::size_t budget);

}  // namespace blastopt::bench
