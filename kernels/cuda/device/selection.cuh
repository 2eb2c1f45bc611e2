// The best of what the threads of a team, or the teams of a block, have found.
#pragma once

#include <cub/warp/warp_reduce.cuh>

#include "kernels/cuda/device/team.cuh"

namespace blastopt::detail::cuda {

/// Unlike a sum, this is the same in any order.
struct EarliestLeast {
  BLASTOPT_DEVICE Best operator()(const Best& a, const Best& b) const {
    return b.cost < a.cost || (b.cost == a.cost && b.index < a.index) ? b : a;
  }
};

template <int Lanes>
BLASTOPT_DEVICE Best best_of_lanes(Best own) {
  using Reduce = cub::WarpReduce<Best, Lanes>;
  typename Reduce::TempStorage unused;
  return Reduce(unused).Reduce(own, EarliestLeast{});
}

/// Only the first lane gets it.
static BLASTOPT_CALLED Best best_of_team(Best own) {
  return lanes() < strip ? best_of_lanes<narrow_team>(own) : best_of_lanes<strip>(own);
}

/// Takes one for each team.
BLASTOPT_DEVICE Best best_of_teams(const Best* bests) {
  Best best = bests[0];
  for (unsigned k = 1; k < teams(); ++k) best = EarliestLeast{}(best, bests[k]);
  return best;
}

}  // namespace blastopt::detail::cuda
