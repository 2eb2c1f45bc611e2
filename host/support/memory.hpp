// The limit that this machine's memory sets.
#pragma once

#include <string_view>

namespace blastopt::detail {

/// Refuses, before anything is allocated, what would not fit in the memory of this machine or container.
void require_memory(double bytes, std::string_view what);

}  // namespace blastopt::detail
