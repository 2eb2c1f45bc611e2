#include "host/problem/hardware.hpp"

#include <cmath>

#include "host/support/errors.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {
namespace {

/// A cautious rule, not fitted to any GPU: the CPU would need about half a millisecond for a batch, which is many
/// times the cost of its launches, and about a second for the run, which outlasts starting the driver.
bool gpu_may_pay(Workload workload, std::size_t threads) {
  const auto cores = static_cast<double>(threads);
  return workload.batch >= 2.5e5 * cores && workload.total >= 5e8 * cores;
}

}  // namespace

void check_bounds_fit(const Landscape& landscape, Precision precision) {
  const double limit = precision == Precision::f64 ? 1e150 : 1e15;
  for (std::size_t d = 0; d < landscape.dimension(); ++d) {
    if (landscape.lower[d] < -limit || landscape.upper[d] > limit) {
      refuse("the bounds of variable {} are {}:{}; in {} the limit is {:g} either way", d + 1, landscape.lower[d],
             landscape.upper[d], name_of(precision), limit);
    }
  }
}

Precision parse_precision(std::string_view text) {
  if (text != "f64" && text != "f32") refuse("the precision is {}; it must be f64 or f32", quote(text));
  return text == "f64" ? Precision::f64 : Precision::f32;
}

std::string_view name_of(Precision precision) { return precision == Precision::f64 ? "f64" : "f32"; }

Workload workload_of(const Problem& problem, std::size_t batch_size, std::uint64_t budget) {
  const double size =
      problem.callback || problem.constrained() ? 0 : static_cast<double>(problem.landscape.dimension());
  return {size * static_cast<double>(std::min<std::uint64_t>(batch_size, budget)), size * static_cast<double>(budget)};
}

Hardware resolve(Hardware wanted, Workload workload, std::span<const Backend> choices) {
  if (wanted.threads > most_threads) refuse("threads is {}; the limit is {}", wanted.threads, most_threads);
  if (wanted.threads == 0) wanted.threads = hardware_threads();
  if (wanted.backend == "auto") {
    wanted.backend = widest_cpu_backend().name;
    for (const Backend& backend : choices) {
      // The driver is slow to wake, so it is asked last.
      if (backend.processor == Processor::gpu && gpu_may_pay(workload, wanted.threads) && backend.available()) {
        wanted.backend = backend.name;
      }
    }
  }
  const std::string obstacle = find_named(choices, "back end", wanted.backend).obstacle();
  if (!obstacle.empty()) refuse("the back end {} is not available: {}", wanted.backend, obstacle);
  return wanted;
}

const Backend& backend_of(const Hardware& hardware) { return find_named(backends(), "back end", hardware.backend); }

std::unique_ptr<Engine> make_engine(const Landscape& landscape, const Hardware& hardware) {
  check_bounds_fit(landscape, hardware.precision);
  return backend_of(hardware).make_engine(landscape, hardware.precision, hardware.threads);
}

}  // namespace blastopt::detail
