// The schedule of the Grenade Explosion Method (Ahrari and Atai). Lengths are in the box scaled to [-1, 1].
//
// `exp` is the exponential of functions/maths.hpp. The host passes a build of it that uses the FMA instruction.
#pragma once

#include "kernels/cost.hpp"
#include "kernels/group.hpp"

namespace blastopt::detail {

struct GrenadeUpdate {
  std::size_t shrapnel = 0;
  std::size_t iterations = 0;
  double log_first_explosion = 0;
  double log_first_territory = 0;
  double log_reduction = 0;
  double m_max = 0;
  double m_min = 0;
  double sharpness = 0;  ///< n / ln Tw

  std::size_t iteration = 0;
  double log_longest_step = 0;
  double longest_step = 0;  ///< Le
  double exponent = 1;      ///< p

  [[nodiscard]] BLASTOPT_INLINE bool finished() const { return iteration == iterations; }
  [[nodiscard]] BLASTOPT_INLINE double progress() const {
    return static_cast<double>(iteration) / static_cast<double>(iterations);
  }
  [[nodiscard]] BLASTOPT_INLINE double log_territory() const {
    return log_first_territory - progress() * log_reduction;
  }

  /// Equations 3 to 5 of the paper, in logarithms: p = max(1, n ln(Rt / Le) / ln Tw), Rt = Rt0 / Rrd^progress, and
  /// Le = Le0^m Rt^(1 - m).
  template <class Exp>
  BLASTOPT_INLINE void set_lengths(const Exp& exp) {
    const double m = iteration == 0 ? 1 : m_max - progress() * (m_max - m_min);
    log_longest_step = m * log_first_explosion + (1 - m) * log_territory();
    longest_step = exp(log_longest_step);
    exponent = max(Scalar<double>(1), sharpness * (log_territory() - log_longest_step)).raw;
  }

  template <class Exp>
  BLASTOPT_INLINE void end_iteration(const Exp& exp) {
    ++iteration;
    set_lengths(exp);
  }

  /// The box is 2 wide here, and a group measures in box widths.
  [[nodiscard]] BLASTOPT_INLINE Group explosion(Key key, const double* grenade) const {
    return Group::shrapnel(shrapnel, key, grenade, longest_step / 2, exponent);
  }

  /// Returns whether a grenade moves to the best of its shrapnel, and then gives it that cost. Without a finite cost it
  /// has nothing to lose, and staying could mean never leaving a region of NaN.
  BLASTOPT_INLINE static bool moves(double& cost, double best_cost) {
    if (best_cost >= cost && cost < infinity) return false;
    cost = best_cost;
    return true;
  }
};

}  // namespace blastopt::detail
