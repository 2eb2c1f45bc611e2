// One engine's use of one GPU: a stream, the memory of its round trips, and what follows when they fail.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "kernels/cuda/launches.hpp"
#include "kernels/cuda/runtime.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail::cuda {

/// What some piece of work adds to a launch.
struct Load {
  std::size_t bytes = 0;
  std::size_t work = 0;
};

class Gpu {
 public:
  explicit Gpu(const GpuUse& use) : use_(use) {}

  [[nodiscard]] const LaunchLimits& limits() const { return use_.limits; }
  [[nodiscard]] const std::string& failure() const { return failure_; }
  DeviceCosts take_costs();

  /// All work on the GPU goes through here. Returns false if the caller must do it on the CPU instead.
  template <class Work>
  bool attempt(const Work& work) {
    if (!failure_.empty()) return false;
    try {
      const DeviceScope scope(use_.number);
      scope.require();
      work();
      return true;
    } catch (const DeviceError& error) {
      if (!use_.falls_back) throw;
      failure_ = error.what();
      release();
      return false;
    }
  }

  /// Calls send(first, end) for as many pieces at a time as the limits allow, and for fewer if memory is short.
  /// load_of(k, first) is what piece k adds to a wave that starts at `first`.
  template <class LoadOf, class Send>
  void in_waves(std::size_t pieces, const LoadOf& load_of, const Send& send) {
    for (std::size_t first = 0; first < pieces;) {
      Load wave = load_of(first, first);
      std::size_t end = first + 1;
      for (; end < pieces; ++end) {
        const Load more = load_of(end, first);
        if (wave.bytes + more.bytes > limits().bytes || wave.work + more.work > limits().work) break;
        wave = {wave.bytes + more.bytes, wave.work + more.work};
      }
      try {
        send(first, end);
        first = end;
      } catch (const Shortage&) {
        if (end == first + 1) throw;
        use_.limits.bytes = wave.bytes / 2;
      }
    }
  }

 private:
  friend class Trip;
  void release();

  GpuUse use_;
  std::string failure_;
  Stream stream_;
  PinnedMemory staging_;
  DeviceMemory memory_;
  bool timed_ = false;
  std::array<Event, 4> events_;  ///< Around the upload, the kernels and the download.
  DeviceCosts costs_;
};

/// Which way some numbers are copied. They lie in this order, so that one copy each way takes them all.
enum class Way : std::uint8_t { up, both, down, neither };

template <class Item>
struct Cargo {
  Way way;
  std::size_t offset;
  std::size_t count;
};

struct Grid {
  dim3 blocks;
  std::size_t lanes;
  std::size_t teams;  ///< In a block.
  std::size_t shared_bytes = 0;

  /// Blocks of whole warps, with the wanted teams or as many as are allowed.
  Grid(std::size_t count, std::size_t team_lanes, std::size_t wanted_teams, std::size_t allowed_teams = most_teams)
      : blocks(static_cast<unsigned>(count)), lanes(team_lanes) {
    const std::size_t in_a_warp = warp_size / lanes;
    teams = in_a_warp *
            smaller(divide_up(wanted_teams, in_a_warp), smaller(allowed_teams, most_threads / lanes) / in_a_warp);
  }

  [[nodiscard]] std::size_t all_threads() const { return lanes * teams * blocks.x * blocks.y; }
};

void launch_on(cudaStream_t stream, const void* kernel, const Grid& grid, const void* arguments);

/// One upload, some launches and one download. Book all of its cargo, board, fill what goes up, launch, and finish.
class Trip {
 public:
  explicit Trip(Gpu& gpu) : gpu_(gpu) {}
  Trip(const Trip&) = delete;
  Trip& operator=(const Trip&) = delete;
  ~Trip();

  template <class Item>
  Cargo<Item> book(Way way, std::size_t count) {
    std::size_t& size = sizes_.at(static_cast<std::size_t>(way));
    return {way, std::exchange(size, size + aligned(count * sizeof(Item))), count};
  }

  void board() { board(gpu_.memory_); }
  /// For cargo that is to stay on the device.
  void board(DeviceMemory& memory);

  template <class Item>
  [[nodiscard]] std::span<Item> here(const Cargo<Item>& cargo) const {
    return {reinterpret_cast<Item*>(here_ + start_of(cargo.way) + cargo.offset), cargo.count};
  }
  template <class Item>
  [[nodiscard]] Item* there(const Cargo<Item>& cargo) const {
    return reinterpret_cast<Item*>(there_ + start_of(cargo.way) + cargo.offset);
  }
  /// Fills cargo that goes up, and returns where the device will have it.
  template <class Item, class Items>
  Item* load(const Cargo<Item>& cargo, const Items& items) {
    std::ranges::copy(items, here(cargo).begin());
    return there(cargo);
  }

  template <class Launch>
  void launch(const Grid& grid, const Launch& arguments) {
    launch(kernel_of<Launch>(), grid, &arguments);
  }
  /// For the launches so far.
  void wait();
  /// Once this returns, what came down is `here`.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::size_t start_of(Way way) const;
  void launch(const void* kernel, const Grid& grid, const void* arguments);
  void depart();
  void copy(Way first, Way end, cudaMemcpyKind kind);
  void mark(std::size_t event);
  void count_staging();

  Gpu& gpu_;
  std::array<std::size_t, 4> sizes_{};
  std::byte* here_ = nullptr;
  std::byte* there_ = nullptr;
  bool away_ = false;
  Clock::time_point staging_since_{};
};

}  // namespace blastopt::detail::cuda
