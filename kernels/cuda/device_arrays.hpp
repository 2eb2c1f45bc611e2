// Evaluates points that another library has on the GPU, on that library's stream. Nothing is copied or waited for.
#pragma once

#include "kernels/cuda/batch_launches.hpp"

namespace blastopt::detail::cuda {

/// Memory that lasts for the work that is put on a stream during its life. Calls on other streams then never share it.
class StreamScratch {
 public:
  StreamScratch(std::size_t bytes, cudaStream_t stream) : stream_(stream) {
    if (bytes > 0) check(cudaMallocAsync(&memory_, bytes, stream));
  }
  StreamScratch(const StreamScratch&) = delete;
  StreamScratch& operator=(const StreamScratch&) = delete;
  ~StreamScratch() {
    if (memory_ != nullptr) cudaFreeAsync(memory_, stream_);
  }

  [[nodiscard]] void* memory() const { return memory_; }

 private:
  void* memory_ = nullptr;
  cudaStream_t stream_;
};

template <class T>
void evaluate_device_batch(Outpost<T>& outpost, const DeviceBatch& batch) {
  const Layout& layout = outpost.layout;
  const LaunchLimits& limits = outpost.gpu.limits();
  auto* const stream = batch.stream == nullptr ? cudaStreamLegacy : static_cast<cudaStream_t>(batch.stream);
  const std::size_t lines = layout.lines_for(batch.count);
  const std::size_t lines_each = BatchLaunches<T>::lines_in_a_job(outpost, lines);
  const std::size_t most_jobs =
      std::max<std::size_t>(1, smaller(limits.work / (lines_each * outpost.work_of_a_line()),
                                       limits.bytes / (BatchLaunches<T>::scratch_of_a_job(outpost) * sizeof(T))));
  const std::size_t points_each = lines_each * layout.per_line;
  const Group all = Group::array(batch.count, batch.points);
  for (std::size_t first = 0; first < batch.count; first += most_jobs * points_each) {
    const Group part = all.slice(first, smaller(most_jobs * points_each, batch.count - first));
    const BatchLaunches<T> launches(outpost, divide_up(part.count, points_each), smaller(lines_each, lines), 1,
                                    outpost.folds());
    BatchLaunch<T> launch{outpost.terrain(), nullptr, nullptr, {{layout, part, nullptr}}, lines_each};
    launch.terrain.given_points = batch.points;
    launch.terrain.given_values = batch.values;
    const StreamScratch scratch(launches.scratch_elements() * sizeof(T), stream);
    launches.send_all(launch, static_cast<T*>(scratch.memory()), [&](const Grid& grid, const BatchLaunch<T>& each) {
      launch_on(stream, kernel_of<BatchLaunch<T>>(), grid, &each);
    });
  }
  if (batch.waits) check(cudaStreamSynchronize(stream));
}

}  // namespace blastopt::detail::cuda
