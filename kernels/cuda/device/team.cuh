// How threads work together: as teams of half a warp, and as blocks of teams.
#pragma once

#include <cub/warp/warp_reduce.cuh>

#include "kernels/cuda/launches.hpp"
#include "kernels/fold.hpp"

#define BLASTOPT_DEVICE __device__ __forceinline__
// Once in the program, and out of the way of the loops that matter.
#define BLASTOPT_CALLED __device__ __noinline__

// Tells the host which kernel takes a launch.
#define BLASTOPT_KERNEL_OF(Launch, kernel) \
  template <> \
  const void* kernel_of<Launch>() { \
    return reinterpret_cast<const void*>(kernel); \
  }
#define BLASTOPT_IN_BOTH_PRECISIONS(Launch, kernel) \
  BLASTOPT_KERNEL_OF(Launch<double>, &kernel<double>) \
  BLASTOPT_KERNEL_OF(Launch<float>, &kernel<float>)

namespace blastopt::detail::cuda {

inline constexpr unsigned lanes = strip;

BLASTOPT_DEVICE unsigned lane() { return threadIdx.x % lanes; }
BLASTOPT_DEVICE unsigned team() { return threadIdx.x / lanes; }
BLASTOPT_DEVICE unsigned teams() { return blockDim.x / lanes; }
BLASTOPT_DEVICE unsigned team_mask() { return 0xFFFFU << (threadIdx.x & lanes); }
BLASTOPT_DEVICE void sync_team() { __syncwarp(team_mask()); }
BLASTOPT_DEVICE bool leads_block() { return threadIdx.x == 0; }

/// The threads that share some work.
struct Threads {
  std::size_t own;
  std::size_t count;

  BLASTOPT_DEVICE static Threads of_block() { return {threadIdx.x, blockDim.x}; }
  BLASTOPT_DEVICE static Threads of_grid() {
    return {(std::size_t{blockIdx.y} * gridDim.x + blockIdx.x) * blockDim.x + threadIdx.x,
            std::size_t{gridDim.y} * gridDim.x * blockDim.x};
  }
};

template <class Desk>
BLASTOPT_DEVICE Desk& desk() {
  extern __shared__ __align__(16) std::byte shared_bytes[];
  return *reinterpret_cast<Desk*>(shared_bytes);
}

/// By a whole block. The size is a multiple of 8.
BLASTOPT_DEVICE void copy_bytes(const void* from, std::size_t size, void* to) {
  for (std::size_t word = threadIdx.x; word < size / 8; word += blockDim.x)
    static_cast<std::uint64_t*>(to)[word] = static_cast<const std::uint64_t*>(from)[word];
}

/// Gives every lane the stripes' total, in the order of kernels/fold.hpp. No join minds which of two comes first.
template <class Folding, class T>
BLASTOPT_DEVICE Terms<Scalar<T>, Folding::folds> join_lanes(Terms<Scalar<T>, Folding::folds> own) {
#pragma unroll
  for (int distance = lanes / 2; distance > 0; distance /= 2) {
    Terms<Scalar<T>, Folding::folds> other;
#pragma unroll
    for (std::size_t k = 0; k < Folding::folds; ++k)
      other.part[k] = __shfl_xor_sync(team_mask(), own.part[k].raw, distance);
    own = Folding::join(own, other);
  }
  return own;
}

/// Unlike a sum, this is the same in any order.
struct EarliestLeast {
  BLASTOPT_DEVICE Best operator()(const Best& a, const Best& b) const {
    return b.cost < a.cost || (b.cost == a.cost && b.index < a.index) ? b : a;
  }
};

/// Only the first lane gets it.
static BLASTOPT_CALLED Best best_of_team(Best own) {
  using Reduce = cub::WarpReduce<Best, lanes>;
  Reduce::TempStorage unused;
  return Reduce(unused).Reduce(own, EarliestLeast{});
}

/// Takes one for each team.
BLASTOPT_DEVICE Best best_of_teams(const Best* bests) {
  Best best = bests[0];
  for (unsigned k = 1; k < teams(); ++k) best = EarliestLeast{}(best, bests[k]);
  return best;
}

}  // namespace blastopt::detail::cuda
