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
    return registers_.run(divide_up(tile.points, strip) * strip, [&](const Instruction& step, T* out) {
      if (step.op == Op::sum) return fold<Sum>(step, tile, out);
      if (step.op == Op::product) return fold<Product>(step, tile, out);
      for (std::size_t point = 0; point < tile.points; ++point)
        out[point] = points_of<Scalar<T>>(layout_, tile, machine_.tables.shift.data(), point)[step.place].raw;
    });
  }

 private:
  /// Elements of a temporary: a few of them fit the first-level cache.
  static constexpr std::size_t chunk = block / 2;

  template <class Join>
  void fold(const Instruction& head, const Tile<T>& tile, T* out) {
    const std::size_t length = head.place * layout_.per_line;
    for (std::size_t line = 0; line < layout_.lines_for(tile.points); ++line) {
      alignas(64) T stripes[strip];
      Scalar<T> total = Join::identity;
      for (std::size_t start = 0; start == 0 || start < length; start += block) {
        std::fill_n(stripes, strip, Join::identity);
        for (std::size_t begin = start; begin < smaller(length, start + block); begin += chunk) {
          const std::size_t count = smaller(chunk, length - begin);
          const std::size_t padded = divide_up(count, strip) * strip;
          T* terms = run_body(head, tile.data + line * tile.pitch, line, begin, padded);
          std::fill(terms + count, terms + padded, Join::identity);
          machine_.kernels.accumulate(head.op, terms, padded, stripes);
        }
        if (!layout_.packed) total = Join::join(total, join_stripes<Folds<Join>>(stripes).part[0]);
      }
      std::copy_n(layout_.packed ? stripes : &total.raw, layout_.per_line, out + line * layout_.per_line);
    }
  }

  T* run_body(const Instruction& head, const T* x, std::size_t line, std::size_t begin, std::size_t count) {
    const Tables<T>& tables = machine_.tables;
    const auto supply = [&](const Instruction& step, T* out) {
      const std::size_t at = begin + step.place * layout_.per_line;
      if (step.op == Op::index) {
        std::copy_n(&tables.index[at], count, out);
      } else {
        const auto shift = Input<T>::each(&tables.shift[at]);
        machine_.kernels.apply(Op::subtract, Input<T>::each(x + at), shift, shift, count, out);
      }
    };
    return registers_.run_body(head, count, supply, [&](const T* slot, T* room) -> const T* {
      if (layout_.packed) return slot + line * strip;
      std::fill_n(room, strip, slot[line]);
      return room;
    });
  }

  const Machine<T>& machine_;
  const Layout& layout_;
  Registers<T> registers_;
};

}  // namespace blastopt::detail
