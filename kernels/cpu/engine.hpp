#pragma once

#include "kernels/backends.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

// The landscape must outlive each.
std::unique_ptr<Engine> make_cpu_engine(const InstructionSet& instruction_set, const Landscape& landscape,
                                        Precision precision, std::size_t threads);
std::unique_ptr<SplitEngine> make_cpu_split_engine(const InstructionSet& kernels, const Landscape& landscape,
                                                   Split split, std::size_t threads);

}  // namespace blastopt::detail
