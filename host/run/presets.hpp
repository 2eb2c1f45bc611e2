// The settings that each paper used on each of its problems.
#pragma once

#include "host/run/options.hpp"

namespace blastopt::detail {

/// Puts the paper's settings and budget under the user's own. `auto` becomes the paper's algorithm.
void add_papers_settings(SearchSpec& spec, std::string_view function);

}  // namespace blastopt::detail
