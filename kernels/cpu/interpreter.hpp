// Runs a program on a tile. Each instruction is one vector loop over many elements, which repays decoding it.
#pragma once

#include "kernels/cpu/machine.hpp"

namespace blastopt::detail {

/// One for each thread.
template <class T>
class Interpreter {
 public:
  Interpreter(const Machine<T>& machine, const Program& program)
      : machine_(machine), layout_(machine.layout), program_(program), temporaries_(program.temporaries * chunk) {
    for (const double constant : program.constants)
      constants_.insert(constants_.end(), strip, static_cast<T>(constant));
  }

  /// The values stay valid until the next call.
  const T* run(const Tile<T>& tile) {
    points_ = divide_up(tile.points, strip) * strip;
    if (slots_.size() < program_.slots * points_) slots_.resize(program_.slots * points_);
    for (std::size_t at = 0; at < program_.code.size(); at += 1 + program_.code[at].body) {
      const Instruction& step = program_.code[at];
      T* out = slot(step.out.number);
      if (step.op == Op::sum) {
        fold<Sum>(step, tile, out);
      } else if (step.op == Op::product) {
        fold<Product>(step, tile, out);
      } else if (step.op == Op::variable) {
        for (std::size_t point = 0; point < tile.points; ++point) {
          out[point] = points_of<Scalar<T>>(layout_, tile, machine_.tables.shift.data(), point)[step.place].raw;
        }
      } else {
        machine_.kernels.apply(step.op, of_points(step.in[0]), of_points(step.in[1]), of_points(step.in[2]), points_,
                               out);
      }
    }
    return slot(program_.result);
  }

 private:
  /// Elements of a temporary: a few of them fit the first-level cache.
  static constexpr std::size_t chunk = block / 2;

  T* slot(std::size_t number) { return &slots_[number * points_]; }
  T* temporary(std::size_t number) { return &temporaries_[number * chunk]; }

  Input<T> of_points(Operand operand) {
    if (operand.kind == Operand::slot) return Input<T>::each(slot(operand.number));
    return Input<T>::repeated(&constants_[operand.number * strip]);
  }

  Input<T> of_elements(Operand operand, std::size_t line, T* spare_strip) {
    if (operand.kind == Operand::temporary) return Input<T>::each(temporary(operand.number));
    if (operand.kind == Operand::constant) return of_points(operand);
    if (layout_.packed) return Input<T>::repeated(slot(operand.number) + line * strip);
    std::fill_n(spare_strip, strip, slot(operand.number)[line]);
    return Input<T>::repeated(spare_strip);
  }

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
    T* out = nullptr;
    for (const Instruction& step : std::span(&head + 1, head.body)) {
      out = temporary(step.out.number);
      const std::size_t at = begin + step.place * layout_.per_line;
      if (step.op == Op::coordinate) {
        const auto shift = Input<T>::each(&tables.shift[at]);
        machine_.kernels.apply(Op::subtract, Input<T>::each(x + at), shift, shift, count, out);
      } else if (step.op == Op::index) {
        std::copy_n(&tables.index[at], count, out);
      } else {
        alignas(64) T spare[3][strip];
        machine_.kernels.apply(step.op, of_elements(step.in[0], line, spare[0]),
                               of_elements(step.in[1], line, spare[1]), of_elements(step.in[2], line, spare[2]), count,
                               out);
      }
    }
    return out;
  }

  const Machine<T>& machine_;
  const Layout& layout_;
  const Program& program_;
  Buffer<T> constants_;  ///< A strip of each.
  Buffer<T> temporaries_;
  Buffer<T> slots_;
  std::size_t points_ = 0;
};

}  // namespace blastopt::detail
