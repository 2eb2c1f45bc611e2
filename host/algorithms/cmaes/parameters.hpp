// The strategy parameters of CMA-ES, in the literature's symbols.
//
// Equation numbers here and in descent.cpp are those of Hansen, "The CMA Evolution Strategy: A Tutorial" (2016). Three
// learning rates are not the tutorial's: c_1, c_mu and c_c are from dd-CMA (Akimoto and Hansen, "Diagonal Acceleration
// for Covariance Matrix Adaptation Evolution Strategies", 2020). They follow from the number of free entries in the
// covariance, so one rule serves a full and a diagonal one.
#pragma once

#include <cstdint>
#include <vector>

namespace blastopt::detail {

/// lambda = 4 + floor(3 ln n)
std::size_t default_population(std::size_t variables);

struct StrategyParameters {
  std::vector<double> weights;         ///< w_i, by rank. They sum to 1 over the better half, and the rest are negative.
  double mu_eff;                       ///< The variance effective selection mass.
  double c_sigma;                      ///< The learning rate of the step size's path.
  double d_sigma;                      ///< The damping of the step size.
  double c_c;                          ///< The learning rate of the covariance's path.
  double c_1;                          ///< That of the rank-one update.
  double c_mu;                         ///< That of the rank-mu update.
  double chi_n;                        ///< The expected length of a standard normal vector.
  std::uint64_t factorisation_period;  ///< In generations.
  std::size_t history;                 ///< The generations over which progress is judged.

  StrategyParameters(std::size_t variables, std::size_t population, bool diagonal);
};

}  // namespace blastopt::detail
