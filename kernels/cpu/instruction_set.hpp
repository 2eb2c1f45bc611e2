// Names the CPU kernels for those who only pass them on.
#pragma once

namespace blastopt::detail {

struct InstructionSet;

/// The widest that this machine has.
const InstructionSet& widest_instruction_set();

}  // namespace blastopt::detail
