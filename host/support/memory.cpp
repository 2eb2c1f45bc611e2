#include "host/support/memory.hpp"

#include <unistd.h>

#include "host/support/errors.hpp"

namespace blastopt::detail {

void require_memory(double bytes, std::string_view what) {
  static const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (bytes > installed) {
    refuse("{} would need {:.1f} GB of memory, and the limit is this machine's {:.1f} GB", what, bytes / 1e9,
           installed / 1e9);
  }
}

}  // namespace blastopt::detail
