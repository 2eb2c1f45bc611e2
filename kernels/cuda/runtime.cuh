// Memory, copies and launches. Only this file knows whether there is a real GPU underneath.
//
// A kernel is a functor over a thread index. Thrust checks every call that it makes, and `check` the others.
#pragma once

#include <thrust/copy.h>
#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>

#include <chrono>
#include <stdexcept>
#include <string>

#include "kernels/backends.hpp"

// Each build has a namespace of its own, so that both can be in one program.
namespace blastopt::detail::BLASTOPT_DEVICE {

namespace thrust = THRUST_NS_QUALIFIER;

#ifdef __CUDACC__
inline void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(std::string("CUDA: ") + cudaGetErrorString(status));
}

inline void wait_for_device() { check(cudaDeviceSynchronize()); }

template <class Kernel>
void start_kernel(std::size_t threads, const Kernel& kernel) {
  thrust::for_each_n(thrust::cuda::par_nosync, thrust::counting_iterator<std::size_t>(0), threads, kernel);
}

/// Also gives this thread the process's GPU.
inline void require_device() {
  int driver = 0;
  check(cudaDriverGetVersion(&driver));
  if (driver == 0) throw std::runtime_error("no NVIDIA driver is installed");
  int count = 0;
  check(cudaGetDeviceCount(&count));
  if (count == 0) throw std::runtime_error("there is no GPU");
  check(cudaSetDevice(gpu_turn % count));
}

inline std::size_t free_memory() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total));
  return free;
}

inline std::string device_model() {
  int device = 0;
  check(cudaGetDevice(&device));
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, device));
  return std::string(properties.name) + ", sm_" + std::to_string(10 * properties.major + properties.minor) + ", CUDA " +
         std::to_string(CUDART_VERSION / 1000) + '.' + std::to_string(CUDART_VERSION % 1000 / 10);
}
#else
inline void wait_for_device() {}

template <class Kernel>
void start_kernel(std::size_t threads, const Kernel& kernel) {
  thrust::for_each_n(thrust::device, thrust::counting_iterator<std::size_t>(0), threads, kernel);
}

inline void require_device() {}
inline std::size_t free_memory() { return std::size_t{1} << 29; }
inline std::string device_model() { return "the CPU"; }
#endif

template <class T>
struct Copy {
  const T* from;
  T* to;
  BLASTOPT_INLINE void operator()(std::size_t at) const { to[at] = from[at]; }
};

/// Device memory that only grows, so that a run allocates for its first batches and then no more.
template <class T>
class DeviceBuffer {
 public:
  /// Growing loses the content, and leaves zeros.
  T* at_least(std::size_t size) {
    if (storage_.size() < size) {
      storage_ = thrust::device_vector<T>();
      storage_.resize(size);
    }
    return data();
  }

  [[nodiscard]] T* data() { return thrust::raw_pointer_cast(storage_.data()); }
  [[nodiscard]] const T* data() const { return thrust::raw_pointer_cast(storage_.data()); }

 private:
  thrust::device_vector<T> storage_;
};

/// Launches run on while the host goes ahead; a copy waits for them. The two are timed apart.
class Queue {
 public:
  template <class Kernel>
  void launch(std::size_t threads, const Kernel& kernel) {
    if (threads == 0) return;
    if (!busy_since_) busy_since_ = Clock::now();
    start_kernel(threads, kernel);
  }

  void finish() {
    if (!busy_since_) return;
    wait_for_device();
    times_.kernels += seconds_since(*busy_since_);
    busy_since_.reset();
  }

  template <class T>
  const T* upload(std::span<const T> from, DeviceBuffer<T>& to) {
    finish();
    const thrust::device_ptr<T> target(to.at_least(from.size()));
    const Clock::time_point start = Clock::now();
    thrust::copy_n(from.data(), from.size(), target);
    times_.transfers += seconds_since(start);
    return to.data();
  }

  template <class T>
  void download(const T* from, std::span<T> to) {
    finish();
    const Clock::time_point start = Clock::now();
    thrust::copy_n(thrust::device_ptr<const T>(from), to.size(), to.data());
    times_.transfers += seconds_since(start);
  }

  [[nodiscard]] DeviceTimes times() const { return times_; }

 private:
  using Clock = std::chrono::steady_clock;
  static double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  std::optional<Clock::time_point> busy_since_;
  DeviceTimes times_;
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
