// Finds every minimum, with no count of them and no radius.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

std::unique_ptr<Optimizer> make_peak_search(Context& context, Start start);

}  // namespace blastopt::detail
