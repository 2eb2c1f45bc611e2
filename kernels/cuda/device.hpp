// The door to the CUDA sources, for code that is not compiled with them.
#pragma once

#include "kernels/backends.hpp"

namespace blastopt::detail {

struct Device {
  /// Why it cannot be used; empty if it can. Safe to call without a driver.
  std::string (*obstacle)();
  std::string (*model)();
  /// A batch that needs more than `memory` bytes is split. 0 stands for half of what is free.
  std::unique_ptr<Engine> (*make_engine)(const Landscape&, Precision, std::size_t memory);
};

// The same sources, built by nvcc and as C++ on Thrust's TBB system.
extern const Device cuda_device;
extern const Device cuda_host_device;

}  // namespace blastopt::detail
