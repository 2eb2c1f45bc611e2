// Bytecode read back as steps that each name the earlier steps they read, which is easier to take apart than registers.
#pragma once

#include <cstdint>
#include <vector>

#include "functions/bytecode.hpp"

namespace blastopt::detail {

struct FormulaStep {
  Op op = Op::constant;
  std::uint32_t in[3] = {};  ///< Step 0 is the constant 0, and stands for an absent input. A fold reads its term.
  double value = 0;          ///< Of a constant.
  std::uint32_t place = 0;   ///< As an instruction's.
};

/// The step that each of a bytecode's registers holds. Its constants are the first steps.
class Holders {
 public:
  explicit Holders(const Bytecode& bytecode) : slots_(bytecode.slots), temporaries_(bytecode.temporaries) {}

  std::uint32_t& operator[](Operand operand) {
    return (operand.kind == Operand::slot ? slots_ : temporaries_)[operand.number];
  }

  FormulaStep step_for(const Instruction& instruction) {
    FormulaStep step{.op = instruction.op, .place = instruction.place};
    for (int k = 0; k < 3; ++k) {
      const Operand operand = instruction.in[k];
      step.in[k] = operand.kind == Operand::constant ? operand.number : (*this)[operand];
    }
    return step;
  }

 private:
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint32_t> temporaries_;
};

/// The last is the formula's value.
inline std::vector<FormulaStep> steps_of(const Bytecode& bytecode) {
  std::vector<FormulaStep> steps;
  for (const double constant : bytecode.constants) steps.push_back({.value = constant});
  Holders holders(bytecode);
  const auto add = [&](const Instruction& instruction) {
    FormulaStep step = holders.step_for(instruction);
    if (instruction.body > 0) step.in[0] = static_cast<std::uint32_t>(steps.size() - 1);
    holders[instruction.out] = static_cast<std::uint32_t>(steps.size());
    steps.push_back(step);
  };
  for (std::size_t at = 0; at < bytecode.code.size(); at += 1 + bytecode.code[at].body) {
    for (std::size_t k = 1; k <= bytecode.code[at].body; ++k) add(bytecode.code[at + k]);
    add(bytecode.code[at]);
  }
  steps.push_back({.op = Op::copy, .in = {holders[{Operand::slot, bytecode.result}]}});
  return steps;
}

}  // namespace blastopt::detail
