// The settings that each paper used on each of its problems.
#pragma once

#include "host/run/search.hpp"

namespace blastopt::detail {

/// Refuses any name but `paper`.
void check_preset(std::string_view name);

/// Puts the paper's settings and budget under the user's own. `auto` becomes the paper's algorithm.
SearchSpec with_paper_settings(SearchSpec spec, std::string_view function);

}  // namespace blastopt::detail
