// The register machine of functions/bytecode.hpp, with a thread for each point or each stripe.
#pragma once

#include "kernels/cuda/device/team.cuh"

namespace blastopt::detail::cuda {

template <class T>
BLASTOPT_CALLED T apply(Op op, T a, T b, T c) {
  return arithmetic(op, a, b, c);
}

template <class T>
class Registers {
 public:
  /// `spare` is this thread's own, and is used only if the formula has spare slots.
  BLASTOPT_DEVICE Registers(const Formula<T>& formula, T* spare)
      : constants_(formula.constants), slots_(formula.spare_slots() > 0 ? spare : own_slots_) {}

  BLASTOPT_DEVICE T& operator[](Operand operand) {
    return (operand.kind == Operand::slot ? slots_ : temporaries_)[operand.number];
  }
  BLASTOPT_DEVICE T slot(std::uint32_t number) const { return slots_[number]; }

  /// The result of an instruction of arithmetic.
  BLASTOPT_DEVICE T compute(const Instruction& step) {
    return apply(step.op, read(step.in[0]), read(step.in[1]), read(step.in[2]));
  }

 private:
  BLASTOPT_DEVICE T read(Operand operand) {
    return operand.kind == Operand::constant ? constants_[operand.number] : (*this)[operand];
  }

  const T* constants_;
  T* slots_;
  T own_slots_[most_temporaries];
  T temporaries_[most_temporaries];
};

}  // namespace blastopt::detail::cuda
