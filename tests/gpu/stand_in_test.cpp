// The stand-in finds what is planted for it, and counts right.
#include <cuda_runtime_api.h>
#include <gtest/gtest.h>

#include <numeric>

#include "tests/gpu/planted_faults.hpp"
#include "tests/gpu/stand_in/interpreter.hpp"
#include "tests/gpu/stand_in/stand_in.hpp"

namespace stand_in {
namespace {

class StandIn : public testing::Test {
 protected:
  static constexpr std::size_t bytes = 128 * sizeof(int);

  void SetUp() override { start({Card{}}); }
  void TearDown() override {
    cudaSetDevice(0);
    install();
  }

  void start(const std::vector<Card>& cards) {
    install(cards);
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    ASSERT_EQ(cudaMalloc(&there, bytes), cudaSuccess);
    ASSERT_EQ(cudaMallocHost(reinterpret_cast<void**>(&here), bytes), cudaSuccess);
    std::iota(here, here + 128, 0);
  }

  cudaError_t run(Planted planted, void* numbers) {
    void* arguments[] = {&planted, &numbers};
    const cudaError_t status = cudaLaunchKernel(planted_kernel(), 2, 64, arguments, 64 * sizeof(int), stream);
    return status == cudaSuccess ? cudaStreamSynchronize(stream) : status;
  }

  void queue_doubling() {
    void* arguments[] = {&there};
    cudaMemcpyAsync(there, here, bytes, cudaMemcpyHostToDevice, stream);
    cudaLaunchKernel(doubling_kernel(), 1, 64, arguments, 0, stream);
    cudaMemcpyAsync(here, there, bytes, cudaMemcpyDeviceToHost, stream);
  }

  cudaStream_t stream = nullptr;
  void* there = nullptr;
  int* here = nullptr;
};

TEST_F(StandIn, RunsAKernelWithNothingWrong) {
  ASSERT_EQ(run(Planted::nothing, there), cudaSuccess) << fault();
  std::vector<int> pageable(128);
  cudaMemcpyAsync(pageable.data(), there, bytes, cudaMemcpyDeviceToHost, stream);
  for (int k = 0; k < 128; ++k) ASSERT_EQ(pageable[k], 63 - k % 64);
  EXPECT_EQ(counts().pageable_copies, 1);
}

TEST_F(StandIn, FindsEachPlantedFaultAndTheErrorSticks) {
  using enum Planted;
  for (const auto& [planted, words] :
       std::vector<std::pair<Planted, std::string>>{{overrun, "out of bounds"},
                                                    {shared_overrun, "out of bounds"},
                                                    {misaligned, "misaligned"},
                                                    {race_of_blocks, "race in global"},
                                                    {race_of_warps, "race in shared"},
                                                    {race_of_lanes, "race in shared"},
                                                    {write_after_read, "race in shared"},
                                                    {shuffle_is_no_barrier, "race in shared"},
                                                    {barrier_of_half_a_warp, "race in shared"},
                                                    {lane_missing_from_shuffle, "different places"},
                                                    {barrier_in_a_branch, "different places"}}) {
    start({Card{}});
    EXPECT_NE(run(planted, there), cudaSuccess) << static_cast<int>(planted);
    EXPECT_NE(fault().find(words), std::string::npos) << static_cast<int>(planted) << ": " << fault();
    EXPECT_NE(cudaFree(there), cudaSuccess);
  }
}

TEST_F(StandIn, KeepsAddressSpacesApart) {
  EXPECT_DEATH(*static_cast<volatile int*>(there) = 0, "");
  run(Planted::nothing, here);
  EXPECT_EQ(fault(), "a pointer is not to device memory");

  start({Card{}});
  cudaFree(there);
  run(Planted::nothing, there);
  EXPECT_EQ(fault(), "a pointer is to freed memory");

  start({Card{}});
  cudaMemcpyAsync(there, here, bytes + 1, cudaMemcpyHostToDevice, stream);
  EXPECT_EQ(fault(), "an access is out of bounds");

  start({Card{}, Card{}});
  cudaSetDevice(1);
  EXPECT_EQ(run(Planted::nothing, there), cudaErrorInvalidResourceHandle);
  cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
  run(Planted::nothing, there);
  EXPECT_EQ(fault(1), "a pointer is to another GPU's memory");
  EXPECT_EQ(fault(0), "");
}

TEST_F(StandIn, PutsWorkOffUntilItIsWaitedFor) {
  queue_doubling();
  EXPECT_EQ(here[5], 5);
  here[5] = 50;
  cudaStreamSynchronize(stream);
  EXPECT_EQ(here[5], 100);
  const Counts counted = counts();
  EXPECT_EQ(std::tuple(counted.launches, counted.copies, counted.pageable_copies, counted.bytes_copied),
            std::tuple(1, 2, 0, 2 * bytes));
  EXPECT_EQ(counted.global_bytes, std::vector<std::uint64_t>{2 * 64 * sizeof(int)});
}

TEST_F(StandIn, InjectsErrorsAndShortages) {
  start({{.memory = 1000, .fails_at = 2}});
  void* more = nullptr;
  EXPECT_EQ(cudaMalloc(&more, 500), cudaErrorMemoryAllocation);
  EXPECT_EQ(run(Planted::nothing, there), cudaSuccess);
  EXPECT_EQ(run(Planted::nothing, there), cudaErrorLaunchTimeout);
  EXPECT_EQ(cudaMalloc(&more, 1), cudaErrorLaunchTimeout);
  start({{.capability = 35}});
  EXPECT_EQ(run(Planted::nothing, there), cudaErrorNoKernelImageForDevice);
}

std::uint64_t instructions_of(const std::string& body, unsigned threads) {
  const std::string ptx = ".entry k() {" + body + "}";
  Interpreter interpreter(ptx);
  Launch launch{&interpreter.kernel("k"), {3, 1}, {threads, 1}, 0, {}};
  GlobalMemory memory(0);
  Timeline timeline;
  return interpreter.run(launch, memory, timeline);
}

TEST_F(StandIn, CountsTheInstructionsOfEachThread) {
  // Thread t goes round t + 1 times.
  const std::string loop = "mov.u32 %r, %tid.x; L: sub.s32 %r, %r, 1; setp.ge.s32 %p, %r, 0; @%p bra L; ret;";
  EXPECT_EQ(instructions_of(loop, 40), 3 * (40 * 2 + 3 * (40 * 41 / 2)));
}

TEST_F(StandIn, RefusesArithmeticThatNeedNotMatchACpus) {
  EXPECT_NO_THROW(instructions_of("mul.rn.f64 %a, %b, %c; ret;", 1));
  for (const char* opcode : {"mul.f64", "add.f32", "div.approx.f32", "sqrt.rn.ftz.f32"})
    EXPECT_THROW(instructions_of(std::string(opcode) + " %a, %b, %c; ret;", 1), Fault) << opcode;
}

}  // namespace
}  // namespace stand_in
