// The cards, streams and kernels behind the runtime's functions.
#pragma once

#include <cuda_runtime_api.h>

#include <chrono>
#include <deque>
#include <functional>
#include <list>
#include <mutex>
#include <optional>

#include "tests/gpu/stand_in/interpreter.hpp"
#include "tests/gpu/stand_in/stand_in.hpp"

// CUDA leaves these two for a runtime to define.
struct CUstream_st {  // NOLINT(readability-identifier-naming)
  int card;
  std::deque<std::function<void()>> work{};
};
struct CUevent_st {  // NOLINT(readability-identifier-naming)
  std::optional<std::chrono::steady_clock::time_point> time;
};

namespace stand_in {

/// A call that the runtime refuses. Unlike a Fault, it does not stick.
struct Refusal {
  cudaError_t error;
};

struct Device {
  Card card;
  GlobalMemory memory;
  Timeline timeline{};
  std::list<CUstream_st> streams{};  ///< The first is the legacy default stream.
  Counts counts{};
  cudaError_t sticky = cudaSuccess;
  std::string fault{};

  /// Does all that is queued there, and refuses if the card has failed.
  void wait_for(CUstream_st& stream);
  void wait_for_all();
  void require_health() const;
};

/// One CUDA source file.
struct Module {
  std::string_view ptx;
  int target = 0;
  std::optional<Interpreter> interpreter{};  ///< Made for its first launch.
};

struct Kernel {
  Module* module;
  std::string name;
};

struct Machine {
  std::mutex mutex;
  std::deque<Device> devices;
  std::list<Module> modules;
  std::map<const void*, Kernel> kernels;
  std::map<const std::byte*, std::vector<std::byte>> pinned;

  void install(const std::vector<Card>& cards);
  /// Takes what nvcc registers. Of several versions of PTX, it keeps that for the oldest GPU.
  Module& load(const void* fat_binary);
  [[nodiscard]] bool is_pinned(const void* bytes, std::size_t size) const;
};

/// It is never destroyed, as nvcc's code calls the runtime before and after `main`.
Machine& machine();

}  // namespace stand_in
