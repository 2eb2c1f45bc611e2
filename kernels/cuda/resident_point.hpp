// A long point of independent groups, which stays on a GPU because copying it would cost more than a batch of passes.
#pragma once

#include "kernels/cuda/gpu.hpp"

namespace blastopt::detail::cuda {

// On the device, a point is its coordinates and then its costs.
inline void pack_point(const SplitPoint& point, double* numbers) {
  std::ranges::copy(point.costs, std::ranges::copy(point.x, numbers).out);
}
inline void unpack_point(const double* numbers, SplitPoint& point) {
  std::copy_n(numbers, point.x.size(), point.x.begin());
  std::copy_n(numbers + point.x.size(), point.costs.size(), point.costs.begin());
}

/// It notes the passes that the host's copy lacks. If the GPU fails, the CPU makes them again, and so nothing is lost.
class ResidentPoint final : public SplitPoint::Abroad {
 public:
  ResidentPoint(Gpu& gpu, SplitEngine& on_host, const SplitPoint& point) : gpu_(gpu), on_host_(on_host) {
    Trip trip(gpu);
    const auto cargo = trip.book<double>(Way::up, point.x.size() + point.costs.size());
    trip.board(memory_);
    pack_point(point, trip.here(cargo).data());
    trip.finish();
    there_ = trip.there(cargo);
  }

  /// For a launch. Until that is known to have ended well, the device's copy is not trusted.
  double* lend() {
    trusted_ = false;
    return there_;
  }

  void note_passes(const Group& batch) {
    trusted_ = true;
    missed_.insert(missed_.end(), batch.throws + batch.first, batch.throws + batch.first + batch.count);
    if (missed_.size() >= most_missed) catch_up(*batch.split_point);
  }

  void catch_up(SplitPoint& point) override {
    if (missed_.empty()) return;
    if (!trusted_ || !download(point)) {
      double ignored = 0;
      on_host_.throw_shrapnel(std::array{Group::passes(missed_.size(), missed_.data(), point)}, {&ignored, 1});
    }
    missed_.clear();
  }

 private:
  /// So many passes repay a copy many times, and are not too many to make again.
  static constexpr std::size_t most_missed = 1024;

  bool download(SplitPoint& point) {
    try {
      return gpu_.attempt([&] {
        Trip trip(gpu_);
        const auto cargo = trip.book<double>(Way::down, point.x.size() + point.costs.size());
        trip.board(memory_);
        trip.finish();
        unpack_point(trip.here(cargo).data(), point);
      });
    } catch (const DeviceError&) {
      return false;  // If the GPU is needed again, that will report it.
    }
  }

  Gpu& gpu_;
  SplitEngine& on_host_;
  DeviceMemory memory_;
  double* there_ = nullptr;
  bool trusted_ = true;
  std::vector<Throw> missed_;
};

}  // namespace blastopt::detail::cuda
