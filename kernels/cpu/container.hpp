// The limits that a container or a batch system sets through Linux's control groups, of version 1 or 2.
#pragma once

#include <limits>
#include <string>

namespace blastopt::detail {

/// Infinite where there is none.
struct ContainerLimits {
  double cores = std::numeric_limits<double>::infinity();  ///< A quota of CPU time, which need not be whole.
  double bytes = std::numeric_limits<double>::infinity();
};

/// Reads /proc and /sys below `root`.
ContainerLimits read_container_limits(const std::string& root);

/// This process's, which are read once.
const ContainerLimits& container_limits();

}  // namespace blastopt::detail
