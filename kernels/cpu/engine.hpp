#pragma once

#include "kernels/backends.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

/// The landscape must outlive the engine.
std::unique_ptr<Engine> make_cpu_engine(const InstructionSet& instruction_set, const Landscape& landscape,
                                        Precision precision, std::size_t threads);

}  // namespace blastopt::detail
