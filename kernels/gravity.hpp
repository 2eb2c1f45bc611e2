// The arithmetic of gravitational search (Rashedi, Nezamabadi-pour and Saryazdi, 2009). Equation numbers are those of
// the KGSA paper (Golzari and others, 2018), which restates it.
#pragma once

#include "kernels/cost.hpp"
#include "kernels/noise.hpp"
#include "kernels/placement.hpp"

namespace blastopt::detail {

/// Agents that attract only one another: a stretch of the ranking, best first.
struct Niche {
  std::uint32_t begin = 0;
  std::uint32_t size = 0;
  std::uint32_t attractors = 0;  ///< How many of the best exert a force.
};

/// Notes it for each of its agents.
BLASTOPT_INLINE void assign_niche(const Niche& niche, const std::uint32_t* ranking, Niche* niche_of) {
  for (std::uint32_t place = niche.begin; place < niche.begin + niche.size; ++place) niche_of[ranking[place]] = niche;
}

/// In any of them, and at least 1.
BLASTOPT_INLINE std::size_t most_attractors(const Niche* niches, std::size_t count) {
  std::uint32_t most = 1;
  for (std::size_t k = 0; k < count; ++k) most = niches[k].attractors > most ? niches[k].attractors : most;
  return most;
}

enum class Repair : std::uint8_t { redraw, clamp };

/// Equations 12 and 13. Gives a niche masses that fall linearly with cost and sum to 1. An agent of incomparable cost
/// weighs nothing, unless all are so. `costs` and `masses` are in the order of the ranking.
template <class T>
BLASTOPT_INLINE void weigh_niche(const Niche& niche, const double* costs, T* masses) {
  const double* cost = costs + niche.begin;
  std::uint32_t finite = niche.size;
  while (finite > 0 && cost[finite - 1] >= incomparable_to(cost[0])) --finite;
  // Halved, so that the difference of two finite costs is finite.
  const double worst = finite > 0 ? cost[finite - 1] / 2 : 0;
  const double spread = finite > 0 ? worst - cost[0] / 2 : 0;
  const std::uint32_t weighed = finite > 0 ? finite : niche.size;
  double sum = 0;
  for (std::uint32_t rank = 0; rank < weighed; ++rank) sum += spread > 0 ? (worst - cost[rank] / 2) / spread : 1;
  for (std::uint32_t rank = 0; rank < niche.size; ++rank) {
    const double share = spread > 0 ? (worst - cost[rank] / 2) / spread : 1;
    masses[niche.begin + rank] = static_cast<T>(rank < weighed ? share / sum : 0);
  }
}

/// M_j / (R_ij + epsilon) of equation 3. The agent's own mass cancels in equation 6.
template <Number V>
BLASTOPT_INLINE V pull_strength(V mass, V squared_distance) {
  return mass / (sqrt(squared_distance) + 0x1p-52);
}

/// A term of equation 5: one attractor's pull. An agent's pull on itself comes out as 0.
template <Number V>
BLASTOPT_INLINE V add_pull(V acceleration, V x, V attractor, V strength, V variate) {
  return fma(variate * strength, attractor - x, acceleration);
}

/// Where, in the pull table, the variates for a line and its attractor of some rank begin.
BLASTOPT_INLINE std::uint64_t pull_element(std::size_t line, std::size_t rank, std::size_t ranks, std::size_t pitch) {
  return (line * ranks + rank) * pitch;
}

template <Number V>
struct Motion {
  V position;
  V velocity;

  /// Equations 7 and 8.
  BLASTOPT_INLINE void advance(V acceleration, V gravity, V inertia, const Range<V>& range, Repair repair, V share) {
    velocity = fma(inertia, velocity, gravity * acceleration);
    const V moved = position + velocity;
    position = repair == Repair::clamp ? range.clamped(moved) : range.redrawn_if_outside(moved, share);
  }
};

}  // namespace blastopt::detail
