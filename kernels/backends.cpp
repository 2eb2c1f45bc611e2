#include "kernels/backends.hpp"

#include <algorithm>
#include <array>

#include "kernels/cpu/engine.hpp"
#include "kernels/cuda/engine.hpp"

namespace blastopt::detail {
namespace {

// Each gives its kernels if this machine can run them. The compiler's checks include the operating system's support.
#if defined(__x86_64__)
const InstructionSet* scalar() { return __builtin_cpu_supports("fma") ? &scalar_kernels : &portable_kernels; }
const InstructionSet* avx2() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2_kernels : nullptr;
}
const InstructionSet* avx512() {
  const bool supported = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                         __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return supported ? &avx512_kernels : nullptr;
}
#else
const InstructionSet* scalar() { return &portable_kernels; }
const InstructionSet* avx2() { return nullptr; }
const InstructionSet* avx512() { return nullptr; }
#endif

#if defined(__aarch64__)
const InstructionSet* neon() { return &neon_kernels; }
#else
const InstructionSet* neon() { return nullptr; }
#endif

template <const InstructionSet* (*Kernels)()>
constexpr Backend cpu_backend(std::string_view name, std::string_view summary) {
  return {name, summary, Processor::cpu,
          [] { return std::string(Kernels() != nullptr ? "" : "this CPU lacks the instructions"); },
          [](const Landscape& landscape, Precision precision, std::size_t threads, const GpuUse& /*use*/) {
            return make_cpu_engine(*Kernels(), landscape, precision, threads);
          }};
}

// The CPU back ends are in order of width.
constexpr std::array all_backends = {
    cpu_backend<scalar>("scalar", "one number at a time, on any CPU"),
    cpu_backend<neon>("neon", "128-bit vectors on 64-bit Arm"),
    cpu_backend<avx2>("avx2", "256-bit vectors with FMA on x86-64"),
    cpu_backend<avx512>("avx512", "512-bit vectors on x86-64"),
    Backend{"cuda", "an NVIDIA GPU", Processor::gpu, [] { return first_usable_gpu() ? "" : gpu_obstacle(0); },
            make_gpu_engine},
};

}  // namespace

std::optional<int> first_usable_gpu() {
  for (int number = 0; number < gpu_count(); ++number) {
    if (gpu_obstacle(number).empty()) return number;
  }
  return std::nullopt;
}

const InstructionSet& widest_instruction_set() {
  static const InstructionSet* const widest = [] {
    for (const InstructionSet* kernels : {avx512(), avx2(), neon()}) {
      if (kernels != nullptr) return kernels;
    }
    return scalar();
  }();
  return *widest;
}

std::span<const Backend> backends() { return all_backends; }

const Backend& widest_cpu_backend() {
  return *std::find_if(all_backends.rbegin(), all_backends.rend(), [](const Backend& backend) {
    return backend.processor == Processor::cpu && backend.available();
  });
}

}  // namespace blastopt::detail
