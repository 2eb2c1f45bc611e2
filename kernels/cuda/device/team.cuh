// How threads work together: as teams within a warp, and as blocks of teams.
#pragma once

#include "kernels/cuda/launches.hpp"

#define BLASTOPT_DEVICE __device__ __forceinline__
// Once in the program, and out of the way of the loops that matter.
#define BLASTOPT_CALLED __device__ __noinline__
// Three blocks on a multiprocessor leave a thread 168 registers. With fewer, the deepest calls spill.
#define BLASTOPT_GLOBAL __global__ __launch_bounds__(most_threads, 3)

// Tells the host which kernel takes a launch.
#define BLASTOPT_KERNEL_OF(Launch, kernel)        \
  template <>                                     \
  const void* kernel_of<Launch>() {               \
    return reinterpret_cast<const void*>(kernel); \
  }
#define BLASTOPT_IN_BOTH_PRECISIONS(Launch, kernel)   \
  BLASTOPT_KERNEL_OF(Launch<double>, &kernel<double>) \
  BLASTOPT_KERNEL_OF(Launch<float>, &kernel<float>)

namespace blastopt::detail::cuda {

// A block has a row of threads for each team.
BLASTOPT_DEVICE unsigned lane() { return threadIdx.x; }
BLASTOPT_DEVICE unsigned lanes() { return blockDim.x; }
BLASTOPT_DEVICE unsigned team() { return threadIdx.y; }
BLASTOPT_DEVICE unsigned teams() { return blockDim.y; }
BLASTOPT_DEVICE unsigned team_mask() { return ((1U << lanes()) - 1) << (team() * lanes() % warp_size); }
BLASTOPT_DEVICE void sync_team() { __syncwarp(team_mask()); }
BLASTOPT_DEVICE bool leads_block() { return (lane() | team()) == 0; }

/// The teams that share some work, and their threads.
struct Teams {
  std::size_t own;
  std::size_t count;

  BLASTOPT_DEVICE static Teams of_block() { return {team(), teams()}; }
  BLASTOPT_DEVICE static Teams of_grid() {
    return {(std::size_t{blockIdx.y} * gridDim.x + blockIdx.x) * teams() + team(),
            std::size_t{gridDim.y} * gridDim.x * teams()};
  }

  [[nodiscard]] BLASTOPT_DEVICE std::size_t own_thread() const { return own * lanes() + lane(); }
  [[nodiscard]] BLASTOPT_DEVICE std::size_t threads() const { return count * lanes(); }
};

/// Calls work(k) for this thread's share of the numbers below a count, which its block divides.
template <class Work>
BLASTOPT_DEVICE void share_in_block(std::uint32_t count, const Work& work) {
#pragma unroll 1
  for (std::uint32_t k = team() * lanes() + lane(); k < count; k += teams() * lanes()) work(k);
}

// What the compiler may assume of a team and its line. The loops that matter are compiled once for each.

/// Assumes nothing.
struct AnyForm {
  static constexpr bool is_narrow = false;

  BLASTOPT_DEVICE static unsigned width() { return lanes(); }
  BLASTOPT_DEVICE static bool packed(const Layout& layout) { return layout.packed; }
  template <class T>
  BLASTOPT_DEVICE static Series<T> series(Series<T> numbers) {
    return numbers;
  }
};

struct Wide : AnyForm {
  BLASTOPT_DEVICE static unsigned width() { return strip; }
};

/// Its line is one point, which is whole in one window. No series of its terrain repeats.
struct Narrow {
  static constexpr bool is_narrow = true;

  BLASTOPT_DEVICE static unsigned width() { return narrow_team; }
  BLASTOPT_DEVICE static bool packed(const Layout& /*layout*/) { return false; }
  template <class T>
  BLASTOPT_DEVICE static Series<T> series(Series<T> numbers) {
    return Series<T>::each(numbers.data);
  }
};

/// Returns use(Narrow{}) or use(Wide{}), as this team is.
template <class Use>
BLASTOPT_DEVICE auto with_form(const Use& use) {
  return lanes() == narrow_team ? use(Narrow{}) : use(Wide{});
}

/// As Layout::line_of, without a branch.
template <class Form>
BLASTOPT_DEVICE std::uint32_t coordinate_at(const Layout& layout, std::uint32_t at) {
  return at >> (Form::packed(layout) ? 4 : 0);
}

template <class Content>
BLASTOPT_DEVICE Content& shared_memory() {
  extern __shared__ __align__(16) std::byte shared_bytes[];
  return *reinterpret_cast<Content*>(shared_bytes);
}

/// Where a team's windows are. They follow the desk.
template <template <class> class AnyDesk, class T>
BLASTOPT_DEVICE T* room_of(AnyDesk<T>& desk, unsigned number = team()) {
  return reinterpret_cast<T*>(&desk + 1) + number * desk.terrain.team_room;
}

/// By a whole block. The size is a multiple of 8.
BLASTOPT_DEVICE void copy_bytes(const void* from, std::size_t size, void* to) {
  share_in_block(size / 8, [&](std::uint32_t word) {
    static_cast<std::uint64_t*>(to)[word] = static_cast<const std::uint64_t*>(from)[word];
  });
}

}  // namespace blastopt::detail::cuda
