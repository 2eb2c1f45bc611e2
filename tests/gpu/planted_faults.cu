#include "tests/gpu/planted_faults.hpp"

namespace stand_in {
namespace {

__global__ void reverse(Planted planted, int* numbers) {
  using enum Planted;
  extern __shared__ int shared[];
  const unsigned own = threadIdx.x;
  shared[planted == shared_overrun ? own + 64 : own] = static_cast<int>(own);
  int read = 0;
  if (planted == shuffle_is_no_barrier) read = __shfl_xor_sync(~0U, static_cast<int>(own), 1);
  if (planted == race_of_lanes || planted == shuffle_is_no_barrier) read += shared[own ^ 1];
  __syncwarp(0xFFFFU << (own & 16));
  read += shared[own ^ (planted == barrier_of_half_a_warp ? 16 : 1)] - static_cast<int>(own ^ 1);
  if (planted == lane_missing_from_shuffle && own > 0) read += __shfl_xor_sync(~0U, read, 1);
  if (planted == barrier_in_a_branch && own < 32) __syncthreads();
  if (planted != race_of_warps) __syncthreads();
  read += shared[63 - own];
  if (planted == write_after_read) shared[own] = 0;
  int* to = numbers + (planted == race_of_blocks ? 0 : blockIdx.x * 64) + own + (planted == overrun ? 1 : 0);
  *reinterpret_cast<int*>(reinterpret_cast<char*>(to) + (planted == misaligned ? 2 : 0)) = read;
}

__global__ void double_each(int* numbers) { numbers[threadIdx.x] *= 2; }

}  // namespace

const void* planted_kernel() { return reinterpret_cast<const void*>(&reverse); }
const void* doubling_kernel() { return reinterpret_cast<const void*>(&double_each); }

}  // namespace stand_in
