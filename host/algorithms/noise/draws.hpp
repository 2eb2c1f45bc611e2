// Evaluating one point again and again.
#pragma once

#include "host/algorithms/batch.hpp"

namespace blastopt::detail {

/// The mean and spread of some costs. Those of failed and infeasible points are left out.
struct Draws {
  std::uint64_t count = 0;
  double mean = 0;
  double deviation = 0;

  explicit Draws(std::span<const double> costs) {
    double squares = 0;
    for (const double cost : costs) {
      if (cost >= infeasible_cost) continue;
      // Welford's update, which gives equal costs their own mean exactly.
      const double step = cost - mean;
      mean += step / static_cast<double>(++count);
      squares += step * (cost - mean);
    }
    if (count > 1) deviation = std::sqrt(squares / static_cast<double>(count - 1));
  }

  /// The standard error of the mean.
  [[nodiscard]] double error() const { return deviation / std::sqrt(static_cast<double>(count)); }
};

inline void add_repeats(Batch& batch, const std::vector<double>& x, std::size_t count) {
  batch.groups.insert(batch.groups.end(), count, Group::points(1, x.data()));
  batch.wants_every_cost = batch.afresh = true;
}

/// The evaluations that estimate a noisy run's last value: a twenty-fifth of its budget, but no more than give an error
/// of a twentieth of the noise.
inline std::uint64_t draws_for_an_estimate(std::uint64_t budget) {
  return std::clamp<std::uint64_t>(budget / 25, 3, 400);
}

}  // namespace blastopt::detail
