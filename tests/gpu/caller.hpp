// Another library on the GPU, with a stream and arrays of its own.
#pragma once

#include "kernels/cuda/runtime.hpp"
#include "tests/gpu/support.hpp"

namespace blastopt::detail {

class Caller {
 public:
  explicit Caller(int gpu) : gpu_(gpu) {
    const cuda::DeviceScope scope(gpu);
    cudaStream_t stream = nullptr;
    cuda::check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    stream_ = {stream, {gpu}};
  }

  [[nodiscard]] cudaStream_t stream() const { return stream_.get(); }

  template <class T>
  T* upload(const std::vector<T>& numbers) {
    void* there = arrays_.emplace_back(allocate_on_gpu(gpu_, numbers.size() * sizeof(T))).get();
    copy(there, numbers.data(), numbers.size() * sizeof(T), cudaMemcpyHostToDevice);
    return static_cast<T*>(there);
  }

  template <class T>
  std::vector<T> download(const T* there, std::size_t count) {
    std::vector<T> numbers(count);
    copy(numbers.data(), there, count * sizeof(T), cudaMemcpyDeviceToHost);
    return numbers;
  }

 private:
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const {
    const cuda::DeviceScope scope(gpu_);
    cuda::check(cudaMemcpyAsync(to, from, bytes, kind, stream()));
    cuda::check(cudaStreamSynchronize(stream()));
  }

  int gpu_;
  cuda::Stream stream_;
  std::vector<std::shared_ptr<void>> arrays_;
};

}  // namespace blastopt::detail
