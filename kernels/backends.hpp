// The back ends of this build, and which of them this machine can run.
#pragma once

#include <string>
#include <string_view>

#include "kernels/engine.hpp"

namespace blastopt::detail {

enum class Precision : std::uint8_t { f64, f32 };

struct Backend {
  std::string_view name;
  std::string_view summary;
  /// Why it cannot run here; empty if it can.
  std::string (*obstacle)();
  /// The landscape must outlive the engine.
  std::unique_ptr<Engine> (*make_engine)(const Landscape&, Precision, std::size_t threads);

  [[nodiscard]] bool available() const { return obstacle().empty(); }
};

std::span<const Backend> backends();

/// The CPU back end with the widest vectors that this machine has.
const Backend& widest_cpu_backend();

}  // namespace blastopt::detail
