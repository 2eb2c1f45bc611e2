#include "host/formula/tape.hpp"

#include <algorithm>
#include <array>

namespace blastopt::detail {
namespace {

// The arithmetic is large, and would be inlined at each use.
[[gnu::noinline]] double value_of(Op op, double a, double b = 0, double c = 0) { return arithmetic(op, a, b, c); }

/// The slopes of an operation along its inputs, given those and its value.
std::array<double, 3> partial_derivatives(Op op, double a, double b, double value) {
  switch (op) {
    case Op::copy:
      return {1};
    case Op::add:
      return {1, 1};
    case Op::subtract:
      return {1, -1};
    case Op::multiply:
      return {b, a};
    case Op::divide:
      return {1 / b, -value / b};
    case Op::power:
      return {b * value_of(Op::power, a, b - 1), a > 0 ? value * value_of(Op::log, a) : 0};
    case Op::minimum:
    case Op::maximum:
      return {value == a ? 1.0 : 0.0, value == a ? 0.0 : 1.0};
    case Op::choose:
      return {0, a != 0 ? 1.0 : 0.0, a != 0 ? 0.0 : 1.0};
    case Op::negate:
      return {-1};
    case Op::abs:
      return {a < 0 ? -1.0 : 1.0};
    case Op::sqrt:
      return {0.5 / value};
    case Op::exp:
      return {value};
    case Op::log:
      return {1 / a};
    case Op::sin:
      return {value_of(Op::cos, a)};
    case Op::cos:
      return {-value_of(Op::sin, a)};
    case Op::sin_pi:
      return {pi * value_of(Op::cos_pi, a)};
    case Op::cos_pi:
      return {-pi * value_of(Op::sin_pi, a)};
    case Op::sinh:
      return {value_of(Op::cosh, a)};
    case Op::cosh:
      return {value_of(Op::sinh, a)};
    case Op::tanh:
      return {1 - value * value};
    case Op::atan:
      return {1 / (1 + a * a)};
    default:
      return {};  // Comparisons and roundings are level.
  }
}

}  // namespace

Tape::Tape(const Bytecode& bytecode) {
  for (const double constant : bytecode.constants) steps_.push_back({.value = constant});
  Holders holders(bytecode);
  const auto write_out = [&](const Instruction& instruction, std::uint32_t term) {
    FormulaStep step = holders.step_for(instruction);
    if (step.op == Op::coordinate) step = {.op = Op::variable, .place = step.place + term};
    if (step.op == Op::index) step = {.value = static_cast<double>(step.place + term + 1)};
    return holders[instruction.out] = add(step);
  };
  for (std::size_t at = 0; at < bytecode.code.size(); at += 1 + bytecode.code[at].body) {
    const Instruction& instruction = bytecode.code[at];
    if (instruction.body == 0) {
      write_out(instruction, 0);
      continue;
    }
    const bool sums = instruction.op == Op::sum;
    std::uint32_t total = add({.value = sums ? 0.0 : 1.0});
    for (std::uint32_t term = 0; term < instruction.place; ++term) {
      std::uint32_t last = 0;
      for (std::size_t k = 1; k <= instruction.body; ++k) last = write_out(bytecode.code[at + k], term);
      total = add({.op = sums ? Op::add : Op::multiply, .in = {total, last}});
    }
    holders[instruction.out] = total;
  }
  result_ = holders[{Operand::slot, bytecode.result}];
}

std::uint32_t Tape::add(FormulaStep step) {
  const auto [a, b, c] = step.in;
  if (step.op < Op::constant && is_constant(a) && is_constant(b) && is_constant(c))
    step = {.value = value_of(step.op, steps_[a].value, steps_[b].value, steps_[c].value)};
  const Op op = step.op;
  linear_ &= op >= Op::constant || op == Op::copy || op == Op::add || op == Op::subtract || op == Op::negate ||
             (op == Op::multiply && (is_constant(a) || is_constant(b))) || (op == Op::divide && is_constant(b));
  steps_.push_back(step);
  return static_cast<std::uint32_t>(steps_.size() - 1);
}

double Tape::differentiate(std::span<const double> x, std::span<double> slopes) {
  for (FormulaStep& step : steps_) {
    if (step.op == Op::variable) step.value = x[step.place];
    if (step.op < Op::constant)
      step.value = value_of(step.op, steps_[step.in[0]].value, steps_[step.in[1]].value, steps_[step.in[2]].value);
  }
  std::ranges::fill(slopes, 0);
  adjoints_.assign(steps_.size(), 0);
  adjoints_[result_] = 1;
  for (std::size_t at = steps_.size(); at-- > 0;) {
    const FormulaStep& step = steps_[at];
    if (adjoints_[at] == 0 || step.op == Op::constant) continue;
    if (step.op == Op::variable) slopes[step.place] += adjoints_[at];
    const std::array<double, 3> partials =
        partial_derivatives(step.op, steps_[step.in[0]].value, steps_[step.in[1]].value, step.value);
    for (std::size_t k = 0; k < partials.size(); ++k) {
      const double share = adjoints_[at] * partials.at(k);
      if (std::isfinite(share)) adjoints_[step.in[k]] += share;
    }
  }
  return steps_[result_].value;
}

}  // namespace blastopt::detail
