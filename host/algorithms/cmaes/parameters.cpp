#include "host/algorithms/cmaes/parameters.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

std::size_t default_population(std::size_t variables) {
  return 4 + static_cast<std::size_t>(3 * portable_log(static_cast<double>(std::max<std::size_t>(variables, 1))));
}

StrategyParameters::StrategyParameters(std::size_t variables, std::size_t population, bool diagonal)
    : weights(population) {
  const auto n = static_cast<double>(std::max<std::size_t>(variables, 1));
  const auto lambda = static_cast<double>(population);

  // Equation 49: w'_i = ln((lambda + 1) / 2) - ln i.
  for (std::size_t k = 0; k < population; ++k) weights[k] = portable_log((lambda + 1) / static_cast<double>(2 * k + 2));
  const std::span<double> positive = std::span(weights).first(population / 2);
  const std::span<double> negative = std::span(weights).subspan(population / 2);
  const double positive_sum = std::accumulate(positive.begin(), positive.end(), 0.0);
  const double negative_sum = -std::accumulate(negative.begin(), negative.end(), 0.0);
  mu_eff = positive_sum * positive_sum / squared_length(positive);
  const double mu_eff_minus = negative_sum * negative_sum / squared_length(negative);

  // Equation 55.
  c_sigma = (mu_eff + 2) / (n + mu_eff + 5);
  d_sigma = 1 + c_sigma + 2 * std::max(0.0, std::sqrt((mu_eff - 1) / (n + 1)) - 1);
  chi_n = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));

  // dd-CMA, with m free entries: c_1 = 1 / (2 (m / n + 1) (n + 1)^(3/4) + mu_eff / 2).
  const double m_over_n = diagonal ? 1 : (n + 1) / 2;
  c_1 = 1 / (2 * (m_over_n + 1) * std::sqrt((n + 1) * std::sqrt(n + 1)) + mu_eff / 2);
  c_mu = std::min(c_1 * (mu_eff + 1 / mu_eff - 2 + lambda / (2 * lambda + 10)), 1 - c_1);
  c_c = std::sqrt(mu_eff * c_1) / 2;

  // Equations 50 to 53. The last bound keeps the covariance positive definite.
  const double alpha =
      std::min({1 + c_1 / c_mu, 1 + 2 * mu_eff_minus / (mu_eff + 2), std::max(0.0, 1 - c_1 - c_mu) / (n * c_mu)});
  for (double& weight : positive) weight /= positive_sum;
  for (double& weight : negative) weight *= alpha / negative_sum;

  // The factor may grow stale until the covariance has changed by this share over n. dd-CMA allows 0.1.
  constexpr double staleness = 0.5;
  factorisation_period = diagonal ? 1 : 1 + static_cast<std::uint64_t>(staleness / (n * (c_1 + c_mu)));
  // As for the usual stopping rule TolFun.
  history = 10 + static_cast<std::size_t>(30 * n / lambda);
}

}  // namespace blastopt::detail
