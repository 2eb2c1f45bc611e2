// The hill-valley test (Ursem): two points are in different basins if something between them is worse than both.
#pragma once

#include <algorithm>
#include <array>

#include "host/algorithms/context.hpp"

namespace blastopt::detail {

/// Shares of the way from the worse end. They are uneven, so as not to keep step with a periodic landscape, and they
/// close in on that end, where the rim of a shallow basin lies.
inline constexpr std::array probe_places = {0.47, 0.21, 0.76, 0.07, 0.34, 0.61, 0.015};

/// Appends the probe of this number to `rows`.
inline void add_probe(const Context& context, const Candidate& a, const Candidate& b, std::size_t number,
                      std::vector<double>& rows) {
  const double share = a.cost >= b.cost ? probe_places.at(number) : 1 - probe_places.at(number);
  for (std::size_t d = 0; d < a.x.size(); ++d)
    rows.push_back(context.box.clamped(d, a.x[d] + share * (b.x[d] - a.x[d])));
}

/// Whether a probe lies in a gap of the feasible set. Its repair then throws it most of the way back to one end, and
/// its cost says nothing of what lies between them.
inline bool is_in_gap(const Context& context, const Candidate& a, const Candidate& b, std::size_t number) {
  constexpr double most_of_the_way = 0.7;  // A probe that only cuts the corner of a curved constraint moves far less.
  std::vector<double> probe;
  add_probe(context, a, b, number, probe);
  if (!context.was_repaired(probe)) return false;
  const double to_an_end = std::min(context.box.scaled_distance(probe, a.x), context.box.scaled_distance(probe, b.x));
  return context.box.scaled_distance(probe, context.as_evaluated(probe)) > most_of_the_way * to_an_end;
}

/// Whether the probe of this number, which cost `probed`, parts two points.
inline bool is_hill(const Context& context, const Candidate& a, const Candidate& b, std::size_t number, double probed) {
  const double higher = std::max(a.cost, b.cost);
  // Between points within this share of the diagonal, a tiny bump is more likely the objective's own inexactness.
  constexpr double close_share = 1e-3;
  const bool close = context.box.scaled_distance(a.x, b.x) < close_share * context.box.scaled_diagonal();
  if (probed > higher + context.standing.noise_at(higher) + (close ? context.standing.tie() : 0)) return true;
  return !close && context.repairs() && is_in_gap(context, a, b, number);
}

}  // namespace blastopt::detail
