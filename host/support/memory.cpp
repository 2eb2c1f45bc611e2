#include "host/support/memory.hpp"

#include <unistd.h>

#include <algorithm>

#include "host/support/errors.hpp"
#include "kernels/cpu/container.hpp"

namespace blastopt::detail {

void require_memory(double bytes, std::string_view what) {
  static const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double limit = std::min(installed, container_limits().bytes);
  if (bytes > limit) {
    refuse("{} would need {:.1f} GB of memory, and the limit is this {}'s {:.1f} GB", what, bytes / 1e9,
           limit < installed ? "container" : "machine", limit / 1e9);
  }
}

}  // namespace blastopt::detail
