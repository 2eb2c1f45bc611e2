#pragma once

#include "kernels/backends.hpp"

namespace blastopt::detail {

/// It touches the GPU only once it has work. The threads are for what stays on the host. The landscape must outlive it.
std::unique_ptr<Engine> make_gpu_engine(const Landscape& landscape, Precision precision, std::size_t threads,
                                        const GpuUse& use);

}  // namespace blastopt::detail
