// The CUDA runtime's errors as exceptions, and its resources as objects whose destructors never throw.
#pragma once

#include <cuda_runtime_api.h>

#include <memory>

#include "kernels/gpus.hpp"

namespace blastopt::detail::cuda {

/// Smaller work may still fit.
class Shortage : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

inline void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  const std::string message = std::string("CUDA: ") + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation) throw Shortage(message);
  throw DeviceError(message);
}

/// The current GPU belongs to the thread, and other libraries such as PyTorch rely on it. So it is only borrowed.
class DeviceScope {
 public:
  explicit DeviceScope(int number) noexcept : number_(number), before_(number), status_(cudaGetDevice(&before_)) {
    if (status_ == cudaSuccess && before_ != number) status_ = cudaSetDevice(number);
  }
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope() {
    if (before_ != number_) cudaSetDevice(before_);
  }

  void require() const { check(status_); }

 private:
  int number_;
  int before_;
  cudaError_t status_;
};

/// After a sticky error every call fails, this one too, and nothing more can be done about the resource.
template <auto Destroy>
struct Destroyer {
  int gpu = 0;

  template <class Resource>
  void operator()(Resource* resource) const noexcept {
    const DeviceScope scope(gpu);
    Destroy(resource);
  }
};

using Stream = std::unique_ptr<CUstream_st, Destroyer<cudaStreamDestroy>>;
using Event = std::unique_ptr<CUevent_st, Destroyer<cudaEventDestroy>>;

/// It only grows, so that an engine allocates for its first batches and then no more.
template <auto Allocate, auto Free>
class Memory {
 public:
  /// Growing loses the content.
  std::byte* at_least(std::size_t size, int gpu) {
    if (size <= size_) return bytes_.get();
    // Batches that grow little by little should not allocate each time.
    const std::size_t wanted = size_ == 0 ? size : size + size / 4;
    *this = {};
    void* bytes = nullptr;
    check(Allocate(&bytes, wanted));
    bytes_ = {static_cast<std::byte*>(bytes), {gpu}};
    size_ = wanted;
    return bytes_.get();
  }

 private:
  std::unique_ptr<std::byte, Destroyer<Free>> bytes_;
  std::size_t size_ = 0;
};

using DeviceMemory = Memory<cudaMalloc, cudaFree>;
using PinnedMemory = Memory<cudaMallocHost, cudaFreeHost>;

}  // namespace blastopt::detail::cuda
