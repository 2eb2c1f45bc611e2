// The files are as the kernel's documents of control groups describe them.
#include "kernels/cpu/container.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

namespace blastopt::detail {
namespace {

ContainerLimits limits_with(const std::string& groups, const std::map<std::string, std::string>& files) {
  const auto root = std::filesystem::temp_directory_path() / ("blastopt-container-" + std::to_string(getpid()));
  const auto write = [](const std::filesystem::path& path, const std::string& text) {
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  };
  write(root / "proc/self/cgroup", groups);
  for (const auto& [name, text] : files) write(root / "sys/fs/cgroup" / name, text);
  const ContainerLimits limits = read_container_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST(Container, TheTightestOfTheGroupsAboveCounts) {
  const ContainerLimits limits = limits_with("0::/job/step", {{"job/step/cpu.max", "max 100000"},
                                                              {"job/cpu.max", "150000 100000"},
                                                              {"cpu.max", "400000 100000"},
                                                              {"other/cpu.max", "1000 100000"},
                                                              {"job/step/memory.max", "2147483648"},
                                                              {"job/memory.max", "max"}});
  EXPECT_EQ(limits.cores, 1.5);
  EXPECT_EQ(limits.bytes, 0x1p31);
}

TEST(Container, UnderVersion1ItsOwnGroupMayBeTheTop) {
  const ContainerLimits limits = limits_with("5:cpuset:/\n4:cpu,cpuacct:/docker/a1\n3:memory:/docker/a1",
                                             {{"cpu,cpuacct/cpu.cfs_quota_us", "100000"},
                                              {"cpu,cpuacct/cpu.cfs_period_us", "50000"},
                                              {"memory/memory.limit_in_bytes", "1000000"}});
  EXPECT_EQ(limits.cores, 2);
  EXPECT_EQ(limits.bytes, 1e6);
}

TEST(Container, MayHaveNoLimits) {
  for (const char* groups : {"1:cpu:/", "0::/", "nonsense", ""}) {
    const ContainerLimits limits =
        limits_with(groups, {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}});
    EXPECT_TRUE(std::isinf(limits.cores) && std::isinf(limits.bytes)) << groups;
  }
}

}  // namespace
}  // namespace blastopt::detail
