// What stands in for this folder in a build without CUDA.
#include "kernels/cuda/engine.hpp"

namespace blastopt::detail {

bool has_gpu_driver() { return false; }
int gpu_count() { return 0; }
std::string gpu_model(int /*number*/) { return {}; }
std::string gpu_obstacle(int /*number*/) { return "this build has no CUDA; configure with -DBLASTOPT_CUDA=ON"; }
std::optional<int> gpu_holding(const void* /*memory*/) { throw DeviceError(gpu_obstacle(0)); }
std::shared_ptr<void> allocate_on_gpu(int number, std::size_t /*bytes*/) { throw DeviceError(gpu_obstacle(number)); }
void dedicate_thread_to_gpu(int /*number*/) {}

std::unique_ptr<Engine> make_gpu_engine(const Landscape& /*landscape*/, Precision /*precision*/,
                                        std::size_t /*threads*/, const GpuUse& use) {
  throw DeviceError(gpu_obstacle(use.number));
}

}  // namespace blastopt::detail
