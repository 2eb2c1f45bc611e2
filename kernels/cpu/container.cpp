#include "kernels/cpu/container.hpp"

#include <algorithm>
#include <fstream>

namespace blastopt::detail {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

/// A file that is absent, or says "max" or -1, sets no limit.
double next_limit(std::ifstream& file) {
  double limit = 0;
  return file >> limit && limit > 0 ? limit : no_limit;
}

double limit_in(const std::string& path) {
  std::ifstream file(path);
  return next_limit(file);
}

void apply_quota(ContainerLimits& limits, double quota, double period) {
  if (period < no_limit) limits.cores = std::min(limits.cores, quota / period);
}

/// Version 2 has one tree, which names no controller.
void apply_group(ContainerLimits& limits, const std::string& folder, const std::string& controllers) {
  const auto has = [&](const std::string& name) {
    return (',' + controllers + ',').find(',' + name + ',') != std::string::npos;
  };
  if (controllers.empty()) {
    std::ifstream both(folder + "/cpu.max");
    const double quota = next_limit(both);
    apply_quota(limits, quota, next_limit(both));
    limits.bytes = std::min(limits.bytes, limit_in(folder + "/memory.max"));
  }
  if (has("cpu")) apply_quota(limits, limit_in(folder + "/cpu.cfs_quota_us"), limit_in(folder + "/cpu.cfs_period_us"));
  if (has("memory")) limits.bytes = std::min(limits.bytes, limit_in(folder + "/memory.limit_in_bytes"));
}

}  // namespace

ContainerLimits read_container_limits(const std::string& root) {
  ContainerLimits limits;
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string controllers;
  // Each line is NUMBER:CONTROLLERS:PATH.
  for (std::string path;
       std::getline(groups, path, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    std::string tree = root;
    tree.append("/sys/fs/cgroup/").append(controllers);
    // Every group above this process's limits it too. A container may see its own group as the top of the tree.
    for (path += '/'; !path.empty();) {
      path.erase(std::min(path.rfind('/'), path.size() - 1));
      apply_group(limits, tree + path, controllers);
    }
  }
  return limits;
}

const ContainerLimits& container_limits() {
  static const ContainerLimits limits = read_container_limits("");
  return limits;
}

}  // namespace blastopt::detail
