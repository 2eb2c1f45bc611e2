// The back ends of this build, and which of them this machine can run.
#pragma once

#include <string>
#include <string_view>

#include "kernels/engine.hpp"
#include "kernels/gpus.hpp"

namespace blastopt::detail {

enum class Processor : std::uint8_t { cpu, gpu };

struct Backend {
  std::string_view name;
  std::string_view summary;
  Processor processor;
  /// Why it cannot run here; empty if it can.
  std::string (*obstacle)();
  /// The landscape must outlive the engine.
  std::unique_ptr<Engine> (*make_engine)(const Landscape&, Precision, std::size_t threads, const GpuUse&);

  [[nodiscard]] bool available() const { return obstacle().empty(); }
};

std::span<const Backend> backends();

/// The CPU back end with the widest vectors that this machine has.
const Backend& widest_cpu_backend();

/// The first on which a kernel of this build runs now.
std::optional<int> first_usable_gpu();

}  // namespace blastopt::detail
