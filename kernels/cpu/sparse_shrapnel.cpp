#include <algorithm>

#include "kernels/cpu/kernels.hpp"
#include "kernels/sparse.hpp"

namespace blastopt::detail {

// A coordinate stays if its |r| is below q = (1e-16 / longest step)^(1 / exponent). So the gaps between those that move
// are geometric, and each of those has an |r| that is uniform above q.
void SparseShrapnel::draw(const Group& shrapnel, double log_explosion, Changes& changes) const {
  constexpr double log_least_step = -16 * std::numbers::ln10;
  const double log_q = std::min(log_least_step - log_explosion, -1.0) / shrapnel.exponent;

  // It is a little more than a draw usually needs. The result does not depend on it.
  const double enough =
      static_cast<double>(shrapnel.count) * (2 - 1.1 * std::max(log_q, -1.0) * static_cast<double>(dimension_));
  const std::size_t gaps = whole_strips(static_cast<std::size_t>(std::min<double>(enough, patch_size)));
  Noise noise = shrapnel.noise();
  noise.window = static_cast<float>(1 - kernels_.algebra.exp(log_q));
  changes.ends.resize(shrapnel.count);
  SparseWalk walk{static_cast<std::uint32_t>(dimension_), shrapnel.count};
  while (walk.piece < walk.pieces) {
    kernels_.pick_coordinates(shrapnel.key, static_cast<float>(std::min(-1 / log_q, 1e30)), gaps, walk,
                              with_room(changes.coordinates, walk.changes + gaps), changes.ends.data());
  }

  kernels_.move_coordinates(noise, {lower_.series(), upper_.series()}, shrapnel.centre, shrapnel.scale,
                            changes.coordinates.data(), walk.changes, with_room(changes.values, walk.changes + strip));
}

}  // namespace blastopt::detail
