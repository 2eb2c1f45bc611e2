#include "host/experiments/papers/friedman.hpp"

#include <algorithm>
#include <cmath>

namespace blastopt::detail {
namespace {

/// The upper tail, by the recurrence in steps of two degrees of freedom.
double chi_squared_tail(double x, std::size_t degrees) {
  if (x <= 0) return 1;
  double tail = degrees % 2 == 1 ? std::erfc(std::sqrt(x / 2)) : std::exp(-x / 2);
  for (std::size_t k = 2 - degrees % 2; k < degrees; k += 2) {
    const double half = static_cast<double>(k) / 2;
    tail += std::exp(half * std::log(x / 2) - x / 2 - std::lgamma(half + 1));
  }
  return std::min(tail, 1.0);
}

}  // namespace

Friedman friedman(const std::vector<std::vector<double>>& scores) {
  const std::size_t methods = scores.front().size();
  const auto problems = static_cast<double>(scores.size());
  const double middle = static_cast<double>(methods + 1) / 2;
  Friedman result{std::vector<double>(methods)};
  double within = 0;
  for (const std::vector<double>& row : scores) {
    for (std::size_t method = 0; method < methods; ++method) {
      const auto lower = std::ranges::count_if(row, [&](double other) { return other < row[method]; });
      const double rank =
          static_cast<double>(lower) + static_cast<double>(std::ranges::count(row, row[method]) + 1) / 2;
      result.mean_ranks[method] += rank / problems;
      within += (rank - middle) * (rank - middle);
    }
  }
  double between = 0;
  for (const double rank : result.mean_ranks) between += problems * problems * (rank - middle) * (rank - middle);
  if (within > 0) result.statistic = static_cast<double>(methods - 1) * between / within;
  result.p_value = chi_squared_tail(result.statistic, methods - 1);
  return result;
}

}  // namespace blastopt::detail
