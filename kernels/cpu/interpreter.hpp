// Runs bytecode on a tile.
#pragma once

#include "kernels/cpu/machine.hpp"
#include "kernels/cpu/registers.hpp"

namespace blastopt::detail {

/// One for each thread.
template <class T>
class Interpreter {
 public:
  Interpreter(const Machine<T>& machine, const Bytecode& bytecode)
      : machine_(machine), layout_(machine.layout), registers_(machine.kernels, bytecode) {}

  /// The values stay valid until the next call.
  const T* run(const Tile<T>& tile) {
    return registers_.run(whole_strips(tile.points), [&](const Instruction& step, T* out) {
      if (step.op == Op::sum) return fold<Sum>(step, tile, out);
      if (step.op == Op::product) return fold<Product>(step, tile, out);
      for (std::size_t point = 0; point < tile.points; ++point)
        out[point] = points_of<Scalar<T>>(layout_, tile, machine_.tables.shift.series(), point)[step.place].raw;
    });
  }

 private:
  /// Short lines go through each instruction together, as many as fill a patch.
  template <class Join>
  void fold(const Instruction& head, const Tile<T>& tile, T* out) {
    const auto fold_terms = head.op == Op::sum ? machine_.kernels.sum : machine_.kernels.product;
    const std::size_t length = head.place * layout_.per_line;
    const std::size_t lines = layout_.lines_for(tile.points);
    if (length == 0) std::fill_n(out, tile.points, Join::identity);
    for (std::size_t begin = 0; begin < length; begin += block) {
      for (std::size_t line = 0; line < lines; line += machine_.lines_per_patch()) {
        const Patch patch{smaller(machine_.lines_per_patch(), lines - line), begin, smaller(begin + block, length)};
        T total;
        T* totals = out + line * layout_.per_line;
        fold_terms(layout_, patch, run_body(head, tile, line, patch), begin == 0 ? totals : &total);
        if (begin > 0) *totals = Join::join(Scalar<T>(*totals), Scalar<T>(total)).raw;
      }
    }
  }

  T* run_body(const Instruction& head, const Tile<T>& tile, std::size_t line, const Patch& patch) {
    const auto supply = [&](const Instruction& step, T* out) {
      const std::size_t offset = step.place * layout_.per_line;
      const Patch read{patch.lines, patch.begin + offset, patch.end + offset};
      if (step.op == Op::index) return machine_.kernels.indices(layout_, read, out);
      machine_.kernels.coordinates({tile.data + line * tile.pitch, tile.pitch, 0}, machine_.tables.shift.series(), read,
                                   out);
    };
    const auto spread = [&](const T* slot, T* out) {
      slot += line * layout_.per_line;
      for (const T* end = slot + patch.lines * layout_.per_line; slot < end; slot += layout_.per_line) {
        for (std::size_t at = 0; at < patch.width(); at += strip)
          out = layout_.packed ? std::copy_n(slot, strip, out) : std::fill_n(out, strip, *slot);
      }
    };
    return registers_.run_body(head, patch.lines * patch.width(), supply, spread);
  }

  const Machine<T>& machine_;
  const Layout& layout_;
  Registers<T> registers_;
};

}  // namespace blastopt::detail
