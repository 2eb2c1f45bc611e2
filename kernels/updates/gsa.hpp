// The schedules of gravitational search, plain and with K-means niches. Equation numbers are those of the KGSA paper
// (Golzari and others, 2018). `exp` is as in kernels/updates/grenade.hpp.
#pragma once

#include "kernels/gravity.hpp"

namespace blastopt::detail {

/// To the nearest, and at least one.
BLASTOPT_INLINE std::uint32_t whole_attractors(double count) {
  return static_cast<std::uint32_t>(max(floor(Scalar<double>(count + 0.5)), 1).raw);
}

struct GsaUpdate {
  static constexpr Repair repair = Repair::redraw;

  std::uint32_t agents = 0;
  std::size_t generations = 0;
  double first_gravity = 0;
  double alpha = 0;

  std::size_t generation = 0;

  [[nodiscard]] BLASTOPT_INLINE bool finished() const { return generation == generations; }
  /// Agents that know no finite cost would only gather where they are, and so are scattered instead.
  [[nodiscard]] BLASTOPT_INLINE bool moves(double least_cost) const { return !finished() && least_cost < infinity; }

  [[nodiscard]] BLASTOPT_INLINE double progress() const {
    return static_cast<double>(generation) / static_cast<double>(generations);
  }

  /// Kbest: the share of the agents that exert a force falls linearly from all of them to 2%.
  [[nodiscard]] BLASTOPT_INLINE Niche everyone() const {
    constexpr double last_share = 0.02;
    return {0, agents, whole_attractors(agents * (last_share + (1 - last_share) * (1 - progress())))};
  }

  /// Equation 10: G = G0 exp(-alpha t / T).
  template <class Exp>
  [[nodiscard]] BLASTOPT_INLINE double gravity(const Exp& exp) const {
    return first_gravity * exp(-alpha * progress());
  }
};

struct KgsaUpdate {
  static constexpr Repair repair = Repair::clamp;
  /// What t / T is in equation 10: generations since the restart over all or over the period, or all so far over all.
  enum class Schedule : std::uint8_t { inner, period, total };

  std::uint32_t agents = 0;
  std::uint32_t clusters = 0;
  std::size_t generations = 0;
  std::size_t period = 0;
  double first_gravity = 0;
  double alpha = 0;
  Schedule schedule = Schedule::inner;
  double attracting_share = 0;
  double elite_share = 0;
  bool injects_once = false;

  std::size_t generation = 0;
  bool clustering_due = false;  ///< K-means is the host's work, and comes before the next generation.

  [[nodiscard]] BLASTOPT_INLINE bool finished() const { return generation == generations; }
  /// Otherwise it restarts with fresh agents.
  [[nodiscard]] BLASTOPT_INLINE bool moves() const { return !finished() && generation % period != 0; }

  template <class Exp>
  [[nodiscard]] BLASTOPT_INLINE double gravity(const Exp& exp) const {
    const auto elapsed = static_cast<double>(schedule == Schedule::total ? generation : generation % period);
    const auto span = static_cast<double>(schedule == Schedule::period ? period : generations);
    return first_gravity * exp(-alpha * elapsed / span);
  }

  [[nodiscard]] BLASTOPT_INLINE std::uint32_t attractors_among(std::uint32_t size) const {
    return whole_attractors(attracting_share * size);
  }

  /// Takes the agents in the order of their labels, and returns the number of niches.
  BLASTOPT_INLINE std::size_t find_niches(const std::uint32_t* ranking, const std::uint32_t* labels,
                                          Niche* niches) const {
    std::size_t count = 0;
    for (std::uint32_t begin = 0, end = 1; end <= agents; ++end) {
      if (end < agents && labels[ranking[end]] == labels[ranking[begin]]) continue;
      niches[count++] = {begin, end - begin, attractors_among(end - begin)};
      begin = end;
    }
    return count;
  }

  BLASTOPT_INLINE void end_generation() {
    clustering_due = generation > 0 && generation % period % 2 == 0;
    ++generation;
  }
};

}  // namespace blastopt::detail
