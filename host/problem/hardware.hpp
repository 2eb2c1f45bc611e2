// Choosing where a problem is evaluated.
#pragma once

#include "host/problem/problem.hpp"
#include "kernels/backends.hpp"

namespace blastopt::detail {

inline constexpr std::size_t most_threads = 1024;

struct Hardware {
  std::string backend = "auto";
  std::size_t threads = 0;  ///< 0 for one on each core.
  Precision precision = Precision::f64;
  GpuUse gpu{};
};

Precision parse_precision(std::string_view text);
std::string_view name_of(Precision precision);

/// Replaces 0 threads by the cores and `auto` by the widest CPU back end, finds a GPU for `cuda`, and refuses a back
/// end that cannot run. Only a search can make `auto` a GPU: see host/run/trial.hpp.
Hardware resolve(Hardware wanted);

/// The same threads and precision without a GPU.
Hardware on_cpu(Hardware hardware);

/// Refuses a box so large that a squared distance across it would overflow.
void check_bounds_fit(const Landscape& landscape, Precision precision);

// These take resolved hardware. The landscape must outlive the engine.
const Backend& backend_of(const Hardware& hardware);
std::unique_ptr<Engine> make_engine(const Landscape& landscape, const Hardware& hardware);

}  // namespace blastopt::detail
