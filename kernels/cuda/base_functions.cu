// The base functions' kernels. They are a file apart so that they compile alongside the engine.
#include "functions/base_functions.hpp"
#include "kernels/cuda/evaluation.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {
namespace {

template <class T, class... F>
BaseFunctionLauncher<T> pick(std::size_t base_function, BaseFunctionList<F...> /*list*/) {
  constexpr BaseFunctionLauncher<T> all[] = {evaluate_base_function<F, T>...};
  return all[base_function];
}

}  // namespace

template <class T>
BaseFunctionLauncher<T> launcher_of(std::size_t base_function) {
  return pick<T>(base_function, BaseFunctions{});
}

template BaseFunctionLauncher<double> launcher_of<double>(std::size_t);
template BaseFunctionLauncher<float> launcher_of<float>(std::size_t);

}  // namespace blastopt::detail::BLASTOPT_DEVICE
