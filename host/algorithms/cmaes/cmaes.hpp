// CMA-ES with restarts, for use inside another optimiser.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// The population of each restart is rounded up to a `multiple`.
std::unique_ptr<Optimizer> make_cmaes(Context& context, const Settings& settings, Start start, std::size_t multiple);

}  // namespace blastopt::detail
