// The register machine on a CPU. Each instruction is one vector loop over many elements, which repays decoding it.
// Those who use it say where coordinates come from, and what becomes of a fold's terms.
#pragma once

#include <map>
#include <span>

#include "functions/bytecode.hpp"
#include "kernels/buffer.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

template <class T>
class Registers {
 public:
  Registers(const CpuKernels<T>& kernels, const Bytecode& bytecode) : kernels_(kernels), bytecode_(bytecode) {
    for (const double constant : bytecode.constants)
      constants_.insert(constants_.end(), strip, static_cast<T>(constant));
    for (const double neutral : {-0.0, 1.0}) constants_.insert(constants_.end(), strip, static_cast<T>(neutral));
    for (const Instruction& head : bytecode.code) {
      if (head.body > 0) bodies_[&head] = fuse({&head + 1, head.body}, bytecode.constants);
    }
  }

  /// Runs the bytecode on whole strips of points. supply(instruction, out) fills the slot of a variable or a fold. The
  /// values stay valid until the next call.
  template <class Supply>
  const T* run(std::size_t points, const Supply& supply) {
    points_ = points;
    with_room(slots_, bytecode_.slots * points + strip);
    for (std::size_t at = 0; at < bytecode_.code.size(); at += 1 + bytecode_.code[at].body) {
      const Instruction& step = bytecode_.code[at];
      if (step.op == Op::variable || step.op == Op::sum || step.op == Op::product) {
        supply(step, slot(step.out.number));
      } else {
        apply(
            {step}, [&](std::size_t k) { return of_points(step.in[k]); }, points, slot(step.out.number));
      }
    }
    return slot(bytecode_.result);
  }

  /// Runs the body of a fold on whole strips of elements, and returns the terms. supply(instruction, out) fills the
  /// temporary of a coordinate or an index, and spread(slot, out) gives each element its point's value in a slot.
  template <class Supply, class Spread>
  T* run_body(const Instruction& head, std::size_t count, const Supply& supply, const Spread& spread) {
    T* temporaries = with_room(temporaries_, (bytecode_.temporaries + 3) * count);
    const auto input = [&](const Instruction& step, std::size_t k) {
      const Operand operand = step.in[k];
      if (operand.kind == Operand::constant) return of_points(operand);
      T* numbers = temporaries + (operand.kind == Operand::slot ? bytecode_.temporaries + k : operand.number) * count;
      if (operand.kind == Operand::slot) spread(slot(operand.number), numbers);
      return Series<T>::each(numbers);
    };
    T* out = nullptr;
    for (const FusedStep& fused : bodies_.at(&head)) {
      const Instruction& step = fused.instruction;
      out = temporaries + step.out.number * count;
      if (step.op == Op::coordinate || step.op == Op::index) {
        supply(step, out);
      } else {
        apply(
            fused, [&](std::size_t k) { return input(step, k); }, count, out);
      }
    }
    return out;
  }

 private:
  template <class Input>
  void apply(const FusedStep& fused, const Input& input, std::size_t count, T* out) {
    const int absent = takes_dressing(fused.instruction.op) ? 2 - fused.dressing.factors : 0;
    const T* neutral = &constants_[bytecode_.constants.size() * strip];
    const Series<T> inputs[] = {input(0), absent > 1 ? Series<T>::repeated(neutral) : input(1),
                                absent > 0 ? Series<T>::repeated(neutral + strip) : input(2)};
    kernels_.apply(fused.instruction.op, fused.dressing, inputs, count, out);
  }

  T* slot(std::size_t number) { return &slots_[number * points_]; }

  Series<T> of_points(Operand operand) {
    if (operand.kind == Operand::slot) return Series<T>::each(slot(operand.number));
    return Series<T>::repeated(&constants_[operand.number * strip]);
  }

  const CpuKernels<T>& kernels_;
  const Bytecode& bytecode_;
  Buffer<T> constants_;  ///< A strip of each, and then of -0 and of 1.
  std::map<const Instruction*, std::vector<FusedStep>> bodies_;
  Buffer<T> temporaries_;
  Buffer<T> slots_;
  std::size_t points_ = 0;
};

}  // namespace blastopt::detail
