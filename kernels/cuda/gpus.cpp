#include "kernels/gpus.hpp"

#include "kernels/cuda/launches.hpp"
#include "kernels/cuda/runtime.hpp"

namespace blastopt::detail {

bool has_gpu_driver() {
  int version = 0;
  return cudaDriverGetVersion(&version) == cudaSuccess && version > 0;
}

int gpu_count() {
  int count = 0;
  return cudaGetDeviceCount(&count) == cudaSuccess ? count : 0;
}

std::string gpu_model(int number) {
  cudaDeviceProp properties{};
  if (cudaGetDeviceProperties(&properties, number) != cudaSuccess) return {};
  return std::string(properties.name) + ", sm_" + std::to_string(10 * properties.major + properties.minor) + ", CUDA " +
         std::to_string(CUDART_VERSION / 1000) + '.' + std::to_string(CUDART_VERSION % 1000 / 10);
}

std::string gpu_obstacle(int number) {
  if (!has_gpu_driver()) return "no NVIDIA driver is installed";
  try {
    int count = 0;
    cuda::check(cudaGetDeviceCount(&count));
    const cuda::DeviceScope scope(number);
    scope.require();
    // Loading a kernel also finds a GPU that is taken, or that has failed.
    cudaFuncAttributes ignored{};
    const cudaError_t status = cudaFuncGetAttributes(&ignored, cuda::kernel_of<cuda::AdvanceLaunch<float>>());
    if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction)
      return "this build has no code for the GPU (" + gpu_model(number) + ')';
    cuda::check(status);
    return {};
  } catch (const DeviceError& error) {
    return error.what();
  }
}

std::optional<int> gpu_holding(const void* memory) {
  cudaPointerAttributes attributes{};
  cuda::check(cudaPointerGetAttributes(&attributes, memory));
  const bool on_gpu = attributes.type == cudaMemoryTypeDevice || attributes.type == cudaMemoryTypeManaged;
  return on_gpu ? std::optional(attributes.device) : std::nullopt;
}

std::shared_ptr<void> allocate_on_gpu(int number, std::size_t bytes) {
  const cuda::DeviceScope scope(number);
  scope.require();
  const auto memory = std::make_shared<cuda::DeviceMemory>();
  return {memory, memory->at_least(bytes, number)};
}

// If it fails, so will the thread's first work on that GPU, which has a way to report it.
void dedicate_thread_to_gpu(int number) { cudaSetDevice(number); }

}  // namespace blastopt::detail
