// The body of a fold, as the passes that a CPU makes over its elements.
//
// A pass that only scales or adds costs its loads and stores, so a function of one number takes on those next to it.
// Each operation still rounds as it would alone.
#pragma once

#include <span>
#include <vector>

#include "functions/bytecode.hpp"

namespace blastopt::detail {

/// Turns f(a) into (f(a inner) outer + b c) + offset. Adding -0 changes nothing, not even the sign of a zero.
struct Dressing {
  double inner = 1;
  double outer = 1;
  int factors = 0;  ///< How many of b and c there are. An absent b is -0, and an absent c is 1.
  double offset = -0.0;
};

BLASTOPT_INLINE constexpr bool takes_dressing(Op op) { return op == Op::copy || (op >= Op::negate && op <= Op::atan); }

struct FusedStep {
  Instruction instruction;  ///< Its inputs are a, b and c.
  Dressing dressing{};
};

std::vector<FusedStep> fuse(std::span<const Instruction> body, std::span<const double> constants);

}  // namespace blastopt::detail
