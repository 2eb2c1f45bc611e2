// Small kernels, each right or wrong in one way, that test the stand-in itself.
#pragma once

namespace stand_in {

enum class Planted {
  nothing,
  overrun,
  misaligned,
  race_of_blocks,
  race_of_warps,
  race_of_lanes,
  write_after_read,
  shuffle_is_no_barrier,
  barrier_of_half_a_warp,
  shared_overrun,
  lane_missing_from_shuffle,
  barrier_in_a_branch
};

/// Takes a Planted and 128 ints, for two blocks of 64 threads with an int of shared memory each. With nothing planted,
/// it gives each thread the number of the one at the other end of its block.
const void* planted_kernel();

/// Takes 64 ints, and doubles the one at each thread's number.
const void* doubling_kernel();

}  // namespace stand_in
