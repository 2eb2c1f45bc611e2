#pragma once

#include "kernels/cpu/kernels.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

/// The landscape must outlive the engine.
template <class T>
std::unique_ptr<Engine> make_cpu_engine(const CpuKernels<T>& kernels, const Landscape& landscape, std::size_t threads);

}  // namespace blastopt::detail
