// What a CPU engine shares with its swarms.
#pragma once

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/workers.hpp"
#include "kernels/tables.hpp"

namespace blastopt::detail {

template <class T>
struct Machine {
  const InstructionSet& instruction_set;
  const CpuKernels<T>& kernels;
  Layout layout;
  Tables<T> tables;
  Workers workers;

  Machine(const InstructionSet& instructions, const Landscape& landscape, std::size_t threads)
      : instruction_set(instructions),
        kernels(kernels_in<T>(instructions)),
        layout(landscape.dimension()),
        tables(layout, landscape),
        workers(threads) {}

  [[nodiscard]] Box<T> box() const { return {tables.lower.series(), tables.upper.series()}; }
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

 private:
  std::size_t lines_per_patch_ = std::max<std::size_t>(1, patch_size / layout.pitch);
};

}  // namespace blastopt::detail
