// The back ends of this build, and which of them this machine can run.
#pragma once

#include <string>
#include <string_view>

#include "kernels/engine.hpp"

namespace blastopt::detail {

enum class Precision : std::uint8_t { f64, f32 };

enum class Processor : std::uint8_t { cpu, gpu, emulated_gpu };

struct Backend {
  std::string_view name;
  std::string_view summary;
  Processor processor;
  /// Why it cannot run here; empty if it can.
  std::string (*obstacle)();
  /// The landscape must outlive the engine.
  std::unique_ptr<Engine> (*make_engine)(const Landscape&, Precision, std::size_t threads);

  [[nodiscard]] bool available() const { return obstacle().empty(); }
};

std::span<const Backend> backends();

/// The CPU back end with the widest vectors that this machine has.
const Backend& widest_cpu_backend();

/// Processes that share a machine take its GPUs in turn. Set this before the first engine is made.
inline int gpu_turn = 0;

/// The GPU that the back end `cuda` uses; empty if there is none.
std::string gpu_model();

}  // namespace blastopt::detail
