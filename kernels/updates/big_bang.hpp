// Big Bang-Big Crunch (Erol and Eksin, 2006): Gaussian bangs around a centre, with a spread that falls as 1/k in
// generation k. That is equation 1 of the paper on coordinate scans, and the crunch by mass is its equation 2.
#pragma once

#include "kernels/cost.hpp"
#include "kernels/group.hpp"

namespace blastopt::detail {

struct BigBangUpdate {
  std::size_t population = 0;
  double explosion = 0;
  bool by_mass = false;

  std::uint64_t bangs = 0;
  double elite_cost = infinity;  ///< The elite is the best point so far.

  [[nodiscard]] BLASTOPT_INLINE Group bang(std::size_t count, Key key, const double* centre) const {
    if (bangs == 0) return Group::uniform(count, key);
    return Group::bang(count, key, centre, explosion / static_cast<double>(bangs));
  }

  /// Returns whether the generation's winner becomes the elite. A tie does, which carries the search across plateaus.
  BLASTOPT_INLINE bool end_generation(double best_cost) {
    const bool replaces = best_cost <= elite_cost;
    if (replaces) elite_cost = best_cost;
    // Until a finite cost turns up there is nothing to close in on.
    bangs = elite_cost < infinity ? bangs + 1 : 0;
    return replaces;
  }

  /// Gives each point of a bang a mass, and returns their total with the elite's, which is 1. The paper weighs by the
  /// value itself, which suits neither minimising nor negative values; these masses depend on neither the offset nor
  /// the scale of the values.
  BLASTOPT_INLINE double weigh(const double* costs, std::size_t count, double* masses) const {
    constexpr double sharpness = 10;  // An average point weighs about a tenth of the best.
    // Halved, so that the difference of two finite costs is finite.
    const auto excess = [&](std::size_t k) {
      return costs[k] < incomparable_to(elite_cost) ? costs[k] / 2 - elite_cost / 2 : infinity;
    };
    double mean = 0;
    for (std::size_t k = 0; k < count; ++k) mean += excess(k) < infinity ? excess(k) / static_cast<double>(count) : 0;
    double total = 1;
    for (std::size_t k = 0; k < count; ++k) {
      masses[k] = excess(k) > 0 ? 1 / (1 + sharpness * (excess(k) / mean)) : 1;
      total += masses[k];
    }
    return total;
  }

  /// One coordinate of it.
  BLASTOPT_INLINE static double centre_of_mass(double weighted_sum, double elite, double total_mass, double lower,
                                               double upper) {
    return clamp(Scalar<double>((weighted_sum + elite) / total_mass), lower, upper).raw;
  }
};

}  // namespace blastopt::detail
