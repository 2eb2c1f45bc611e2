#include "host/problem/hardware.hpp"

#include "host/support/errors.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {

void check_bounds_fit(const Landscape& landscape, Precision precision) {
  const double limit = precision == Precision::f64 ? 1e150 : 1e15;
  for (std::size_t d = 0; d < landscape.dimension(); ++d) {
    // The search itself never works with an open end, but with a coordinate that stands for it.
    const auto is_beyond = [&](double end) { return end > limit && end != open_end; };
    if (is_beyond(-landscape.lower[d]) || is_beyond(landscape.upper[d])) {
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

Hardware resolve(Hardware wanted) {
  if (wanted.threads > most_threads) refuse("threads is {}; the limit is {}", wanted.threads, most_threads);
  if (wanted.threads == 0) wanted.threads = hardware_threads();
  if (wanted.backend == "auto") wanted.backend = widest_cpu_backend().name;
  const Backend& backend = backend_of(wanted);
  const std::string obstacle = backend.obstacle();
  if (!obstacle.empty()) refuse("the back end {} is not available: {}", wanted.backend, obstacle);
  if (backend.processor == Processor::gpu) wanted.gpu.number = first_usable_gpu().value_or(0);
  return wanted;
}

Hardware on_cpu(Hardware hardware) {
  if (hardware.backend == "auto" || backend_of(hardware).processor == Processor::gpu)
    hardware.backend = widest_cpu_backend().name;
  return hardware;
}

const Backend& backend_of(const Hardware& hardware) { return find_named(backends(), "back end", hardware.backend); }

std::unique_ptr<Engine> make_engine(const Landscape& landscape, const Hardware& hardware) {
  check_bounds_fit(landscape, hardware.precision);
  return backend_of(hardware).make_engine(landscape, hardware.precision, hardware.threads, hardware.gpu);
}

}  // namespace blastopt::detail
