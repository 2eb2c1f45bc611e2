// Whether a GPU pays for a search, from a brief start of it on this machine.
#pragma once

#include "host/run/search.hpp"

namespace blastopt::detail {

/// How many times as fast as `cpu` the GPU makes so many runs side by side. It is 0, with little or nothing measured,
/// if there is no such GPU, if it fails, or if the CPU would finish before the driver had repaid waking it.
double gpu_advantage(const Problem& problem, const Search& search, std::size_t runs, const Hardware& cpu, int gpu);

using Trial = std::function<decltype(gpu_advantage)>;

/// As `resolve`, but `auto` becomes a GPU if that is the faster. It then falls back to the CPU if it fails.
Hardware resolve_for(const Problem& problem, const Search& search, const Hardware& wanted,
                     const Trial& trial = gpu_advantage);

/// The same threads and precision on that GPU.
Hardware on_gpu(Hardware hardware, int gpu);

}  // namespace blastopt::detail
