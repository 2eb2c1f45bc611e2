// Scoring runs against known optima. It watches from outside: no optimiser sees any of this.
#pragma once

#include "host/problem/problem.hpp"
#include "host/run/run.hpp"

namespace blastopt::detail {

/// A point has found a peak if it is within both limits.
struct Peak {
  Optimum optimum;
  double radius = 0;
  double slack = 0;  ///< In value.
};

/// The first `count` of a function's global and local optima.
std::vector<Optimum> known_optima(const Function& function, std::size_t count);

/// What one run achieved.
struct Score {
  struct Hit {
    double shortfall = 0;  ///< In value.
    double distance = 0;
  };

  bool success = false;
  double evaluations = 0;                  ///< Until success, or else in all.
  std::vector<std::optional<Hit>> hits{};  ///< For each peak, the best point that found it.

  /// Succeeds once every peak has been found, whether or not at the same time.
  void observe(std::span<const Peak> peaks, std::span<const Optimum> points, bool maximize, std::uint64_t spent);
};

// Measures over several runs. A mean of nothing is NaN.
double success_percent(std::span<const Score> scores);
double mean_evaluations(std::span<const Score> scores);
double mean_evaluations_to_success(std::span<const Score> scores);
/// Over the peaks from `first`, at most `count` of them.
double percent_of_peaks_found(std::span<const Score> scores, std::size_t first = 0, std::size_t count = SIZE_MAX);
/// The mean over runs of the mean distance to the peaks found.
double position_error(std::span<const Score> scores);
double mean_shortfall(std::span<const Score> scores);

}  // namespace blastopt::detail
