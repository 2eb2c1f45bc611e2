// Friedman's test: do several methods differ, over several problems?
#pragma once

#include <vector>

namespace blastopt::detail {

struct Friedman {
  std::vector<double> mean_ranks;  ///< Rank 1 is the lowest score; ties share their ranks.
  double statistic = 0;            ///< Corrected for ties.
  double p_value = 1;              ///< From the chi-squared distribution.
};

/// `scores` has a row for each problem, and in it a number for each of at least two methods.
Friedman friedman(const std::vector<std::vector<double>>& scores);

}  // namespace blastopt::detail
