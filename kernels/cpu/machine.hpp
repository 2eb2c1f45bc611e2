// What a CPU engine shares with its swarms.
#pragma once

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/workers.hpp"
#include "kernels/tables.hpp"

namespace blastopt::detail {

/// Elements worked on at a time: with their variates they stay in the first-level cache.
inline constexpr std::size_t patch_size = block;

/// Room for the variates of one patch.
struct NoiseRoom {
  alignas(64) float variates[patch_size + 2 * noise_run];
};

template <class T>
struct Machine {
  const CpuKernels<T>& kernels;
  Layout layout;
  Tables<T> tables;
  Workers workers;

  Machine(const CpuKernels<T>& instruction_set, const Landscape& landscape, std::size_t threads)
      : kernels(instruction_set), layout(landscape.dimension()), tables(layout, landscape), workers(threads) {}

  [[nodiscard]] Box<T> box() const { return {tables.lower.data(), tables.upper.data()}; }
  [[nodiscard]] std::size_t lines_per_patch() const { return lines_per_patch_; }

  /// Covers `lines` lines with patches, calling task(first line, patch).
  template <class Task>
  void for_patches(std::size_t lines, bool shared, const Task& task) {
    if (lines <= lines_per_patch_ && layout.blocks == 1) return task(0, Patch{lines, 0, layout.length});
    workers.for_each(divide_up(lines, lines_per_patch_) * layout.blocks, shared, [&](std::size_t index, std::size_t) {
      const std::size_t line = index / layout.blocks * lines_per_patch_;
      const std::size_t begin = index % layout.blocks * block;
      task(line, Patch{smaller(lines_per_patch_, lines - line), begin, smaller(begin + block, layout.length)});
    });
  }

  /// The variates of a patch whose first line has its own from `element` on.
  const float* variates(const Noise& noise, std::uint64_t element, const Patch& patch, NoiseRoom& room) const {
    const std::size_t last_line = divide_up(patch.end - patch.begin, strip) * strip;
    return kernels.noise(noise, element + patch.begin, (patch.lines - 1) * layout.length + last_line, room.variates);
  }

 private:
  std::size_t lines_per_patch_ = std::max<std::size_t>(1, patch_size / layout.pitch);
};

}  // namespace blastopt::detail
