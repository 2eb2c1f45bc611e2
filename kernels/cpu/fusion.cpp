#include "kernels/cpu/fusion.hpp"

#include <algorithm>

namespace blastopt::detail {
namespace {

bool is_same(Operand a, Operand b) { return a.kind == b.kind && a.number == b.number; }

/// Whether any of the later instructions reads what a temporary holds now.
bool is_needed(Operand temporary, std::span<const Instruction> later) {
  for (const Instruction& step : later) {
    if (std::ranges::any_of(step.in, [&](Operand input) { return is_same(input, temporary); })) return true;
    if (is_same(step.out, temporary)) return false;
  }
  return false;
}

/// A product with a constant becomes a dressed copy.
FusedStep unfused(const Instruction& step, std::span<const double> constants) {
  for (int side = 0; side < 2 && step.op == Op::multiply; ++side) {
    if (step.in[side].kind != Operand::constant) continue;
    return {{.out = step.out, .in = {step.in[1 - side], {}, {}}}, {.outer = constants[step.in[side].number]}};
  }
  return {step};
}

/// Makes `fused` do the work of `next` too, if that reads its result once and a dressing can hold it.
bool absorb(FusedStep& fused, const FusedStep& next, std::span<const double> constants) {
  auto& [own, dressing] = fused;
  const auto& [op, out, in, place, body] = next.instruction;
  const auto is_result = [result = own.out](Operand input) { return is_same(input, result); };
  if (!takes_dressing(own.op) || std::ranges::count_if(in, is_result) != 1) return false;
  const bool has_offset = dressing.offset != 0 || !std::signbit(dressing.offset);
  const bool adds = dressing.factors > 0 || has_offset;
  const bool first = is_result(in[0]);
  const Operand other = in[first ? 1 : 0];
  if (op == Op::copy && !adds && dressing.outer == 1) {
    dressing.outer = next.dressing.outer;
  } else if (takes_dressing(op) && own.op == Op::copy && !adds && dressing.inner == 1) {
    own.op = op;
    dressing = {.inner = dressing.outer, .outer = next.dressing.outer};
  } else if ((op == Op::add || (op == Op::subtract && first)) && other.kind == Operand::constant && !has_offset) {
    dressing.offset = op == Op::add ? constants[other.number] : -constants[other.number];
  } else if ((op == Op::add || (op == Op::subtract && !first)) && !adds) {
    own.in[1] = other;
    dressing.factors = 1;
    if (op == Op::subtract) dressing.outer = -dressing.outer;
  } else {
    return false;
  }
  own.out = out;
  return true;
}

/// Whether `step` only makes the product that `fused` adds, so that `fused` can make it instead.
bool makes_addend(const Instruction& step, const FusedStep& fused, std::span<const Instruction> later) {
  const auto& [own, dressing] = fused;
  return step.op == Op::multiply && dressing.factors == 1 && is_same(own.in[1], step.out) &&
         !is_same(own.in[0], step.out) && (is_same(own.out, step.out) || !is_needed(step.out, later));
}

}  // namespace

std::vector<FusedStep> fuse(std::span<const Instruction> body, std::span<const double> constants) {
  std::vector<FusedStep> steps;
  for (std::size_t k = 0; k < body.size(); ++k) {
    const FusedStep next = unfused(body[k], constants);
    const bool last_use = !steps.empty() && (is_same(body[k].out, steps.back().instruction.out) ||
                                             !is_needed(steps.back().instruction.out, body.subspan(k + 1)));
    if (!last_use || !absorb(steps.back(), next, constants)) steps.push_back(next);
    if (steps.size() < 2 || !makes_addend(steps.end()[-2].instruction, steps.back(), body.subspan(k + 1))) continue;
    std::copy_n(steps.end()[-2].instruction.in, 2, steps.back().instruction.in + 1);
    steps.back().dressing.factors = 2;
    steps.erase(steps.end() - 2);
  }
  return steps;
}

}  // namespace blastopt::detail
