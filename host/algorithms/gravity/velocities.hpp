// Storing a swarm's velocities.
#pragma once

#include <cmath>

#include "host/files/serializer.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

/// `size` is the number of coordinates of all its agents.
inline void serialize_velocities(Serializer& state, Swarm& swarm, std::size_t size) {
  std::vector<double> rows(size);
  swarm.get_velocities(rows);
  state.sized_field("velocities", rows);
  state.require(std::ranges::none_of(rows, [](double v) { return std::isnan(v); }), "velocities");
  if (state.restoring()) swarm.set_velocities(rows);
}

}  // namespace blastopt::detail
