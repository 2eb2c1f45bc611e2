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

}  // namespace
}  // namespace blastopt::detail
