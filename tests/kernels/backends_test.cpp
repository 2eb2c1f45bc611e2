#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

// The other tests cover only what runs here, so this says what that is.
TEST(Backends, ScalarRunsEverywhereAndNeonOnEveryArm) {
  std::string names;
  for (const Hardware& hardware : every_backend()) names += ' ' + hardware.backend;
  fmt::print("back ends:{}\n", names);
  EXPECT_TRUE(names.starts_with(" scalar"));
#ifdef __aarch64__
  EXPECT_EQ(widest_cpu_backend().name, "neon");
#endif
}

TEST(Backends, CudaIsRefusedWithTheReasonWhereItCannotRun) {
  const std::string obstacle = gpu_obstacle(0);
  if (first_usable_gpu()) GTEST_SKIP() << "this machine has a GPU";
  EXPECT_TRUE(refused([] { resolve({.backend = "cuda"}); }, "cuda is not available: " + obstacle));
  if (obstacle.starts_with("this build has no CUDA"))
    GTEST_SKIP() << "the tests of tests/gpu are left out: they need nvcc, and scripts/test --all";
}

}  // namespace
}  // namespace blastopt::detail
