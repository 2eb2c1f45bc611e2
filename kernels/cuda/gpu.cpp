#include "kernels/cuda/gpu.hpp"

#include <numeric>

namespace blastopt::detail::cuda {

DeviceCosts Gpu::take_costs() {
  timed_ = true;
  return std::exchange(costs_, {});
}

void Gpu::release() {
  staging_ = {};
  memory_ = {};
}

void launch_on(cudaStream_t stream, const void* kernel, const Grid& grid, const void* arguments) {
  void* list[] = {const_cast<void*>(arguments)};
  const dim3 threads(static_cast<unsigned>(grid.lanes), static_cast<unsigned>(grid.teams));
  check(cudaLaunchKernel(kernel, grid.blocks, threads, list, grid.shared_bytes, stream));
}

Trip::~Trip() {
  // A trip that failed or was abandoned may still be reading the memory that the next will fill.
  if (away_) {
    cudaStreamSynchronize(gpu_.stream_.get());
  } else if (here_ != nullptr) {
    count_staging();
  }
}

std::size_t Trip::start_of(Way way) const {
  return std::accumulate(sizes_.begin(), sizes_.begin() + static_cast<int>(way), std::size_t{0});
}

void Trip::board(DeviceMemory& memory) {
  const int number = gpu_.use_.number;
  if (!gpu_.stream_) {
    // It must not wait for the default stream, which other libraries may be using.
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    gpu_.stream_ = {stream, {number}};
  }
  for (Event& event : gpu_.events_) {
    if (event || !gpu_.timed_) continue;
    cudaEvent_t created = nullptr;
    check(cudaEventCreate(&created));
    event = {created, {number}};
  }
  there_ = memory.at_least(start_of(Way::neither) + sizes_.back(), number);
  here_ = gpu_.staging_.at_least(start_of(Way::neither), number);
  if (gpu_.timed_) staging_since_ = Clock::now();
}

void Trip::count_staging() {
  if (gpu_.timed_) gpu_.costs_.staging_seconds += std::chrono::duration<double>(Clock::now() - staging_since_).count();
}

void Trip::mark(std::size_t event) {
  if (gpu_.timed_) check(cudaEventRecord(gpu_.events_.at(event).get(), gpu_.stream_.get()));
}

void Trip::copy(Way first, Way end, cudaMemcpyKind kind) {
  const std::size_t start = start_of(first);
  const std::size_t bytes = start_of(end) - start;
  if (bytes == 0) return;
  const bool up = kind == cudaMemcpyHostToDevice;
  check(cudaMemcpyAsync((up ? there_ : here_) + start, (up ? here_ : there_) + start, bytes, kind, gpu_.stream_.get()));
  ++gpu_.costs_.copies;
  gpu_.costs_.bytes_copied += static_cast<double>(bytes);
}

void Trip::depart() {
  if (std::exchange(away_, true)) return;
  count_staging();
  mark(0);
  copy(Way::up, Way::down, cudaMemcpyHostToDevice);
  mark(1);
}

void Trip::launch(const void* kernel, const Grid& grid, const void* arguments) {
  depart();
  launch_on(gpu_.stream_.get(), kernel, grid, arguments);
  ++gpu_.costs_.launches;
}

void Trip::wait() { check(cudaStreamSynchronize(gpu_.stream_.get())); }

void Trip::finish() {
  depart();
  mark(2);
  copy(Way::both, Way::neither, cudaMemcpyDeviceToHost);
  mark(3);
  wait();
  away_ = false;
  if (!gpu_.timed_) return;
  const auto seconds_after = [&](std::size_t event) {
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, gpu_.events_.at(event).get(), gpu_.events_.at(event + 1).get()));
    return 1e-3 * milliseconds;
  };
  gpu_.costs_.transfer_seconds += seconds_after(0) + seconds_after(2);
  gpu_.costs_.kernel_seconds += seconds_after(1);
  staging_since_ = Clock::now();
}

}  // namespace blastopt::detail::cuda
