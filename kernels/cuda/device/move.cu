// The kernels that move one large swarm with the whole GPU.
#include "kernels/cuda/device/gravity.cuh"

namespace blastopt::detail::cuda {
namespace {

template <class T>
BLASTOPT_GLOBAL void find_all_strengths(const __grid_constant__ StrengthsLaunch<T> launch) {
  find_strengths(launch.layout, launch.field, Teams::of_grid());
}

template <class T>
BLASTOPT_GLOBAL void attract_all(const __grid_constant__ AttractLaunch<T> launch) {
  attract(launch.layout, launch.field, Teams::of_grid());
}

template <class T>
BLASTOPT_GLOBAL void advance_all(const __grid_constant__ AdvanceLaunch<T> launch) {
  advance(launch.layout, launch.box, launch.field, Teams::of_grid());
}

}  // namespace

BLASTOPT_IN_BOTH_PRECISIONS(StrengthsLaunch, find_all_strengths)
BLASTOPT_IN_BOTH_PRECISIONS(AttractLaunch, attract_all)
BLASTOPT_IN_BOTH_PRECISIONS(AdvanceLaunch, advance_all)

}  // namespace blastopt::detail::cuda
