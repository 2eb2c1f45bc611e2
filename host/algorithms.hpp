// The optimisers, by name. A new one is a file in algorithms/ and an entry here.
#pragma once

#include "host/optimizer.hpp"

namespace blastopt::detail {

Algorithm gem_algorithm();
Algorithm bbbc_algorithm();
Algorithm gsa_algorithm();

inline const std::vector<Algorithm>& algorithms() {
  static const std::vector<Algorithm> all = {gem_algorithm(), bbbc_algorithm(), gsa_algorithm()};
  return all;
}

}  // namespace blastopt::detail
