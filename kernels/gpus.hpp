// This machine's GPUs, for code that knows nothing of CUDA. All of it is safe to call without a driver.
#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace blastopt::detail {

/// The machine's doing, not the problem's. It may not happen again.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What one launch may take. No result depends on these.
struct LaunchLimits {
  std::size_t bytes = std::size_t{1} << 28;
  /// In coordinates made and evaluated. It keeps Ctrl-C prompt, and stays clear of the watchdog of a GPU with a
  /// display.
  std::size_t work = std::size_t{1} << 30;
  std::size_t generations = 4096;
  /// A point of `split-gem` with so many coordinates does not travel with its batches, but stays on the GPU.
  std::size_t travelling = std::size_t{1} << 16;
};

/// How an engine uses a GPU.
struct GpuUse {
  int number = 0;
  bool falls_back = false;  ///< To the CPU, after a DeviceError. Otherwise that is thrown.
  LaunchLimits limits{};
};

/// Whether this build has CUDA and the machine a driver. It does not wake that.
bool has_gpu_driver();

// These two wake the driver, but take no memory on any GPU.
int gpu_count();
std::string gpu_model(int number);

/// Why no kernel of this build runs on that GPU now; empty if one does. It opens a context there.
std::string gpu_obstacle(int number);

/// The GPU whose memory this is; nothing for the host's.
std::optional<int> gpu_holding(const void* memory);

/// For results that are handed to another library.
std::shared_ptr<void> allocate_on_gpu(int number, std::size_t bytes);

/// For a thread of our own. Each call of an engine gives its thread back the GPU that it had, which is at first GPU 0,
/// and that would open a context there.
void dedicate_thread_to_gpu(int number);

}  // namespace blastopt::detail
