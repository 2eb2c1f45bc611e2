// Finds every minimum, with no count of them and no radius.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// Enough basin searches run side by side to fill batches of `batch` points.
std::unique_ptr<Optimizer> make_peak_search(Context& context, std::size_t batch, Start start);

}  // namespace blastopt::detail
