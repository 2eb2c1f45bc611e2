// The built-in formulas' kernels. They are a file apart so that they compile alongside the engine.
#include "functions/formulas.hpp"
#include "kernels/cuda/evaluation.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {
namespace {

template <class T, class... F>
Evaluator<T> pick(std::size_t formula, FormulaList<F...> /*list*/) {
  constexpr Evaluator<T> all[] = {evaluate_formula<F, T>...};
  return all[formula];
}

}  // namespace

template <class T>
Evaluator<T> built_in_evaluator(std::size_t formula) {
  return pick<T>(formula, Formulas{});
}

template Evaluator<double> built_in_evaluator<double>(std::size_t);
template Evaluator<float> built_in_evaluator<float>(std::size_t);

}  // namespace blastopt::detail::BLASTOPT_DEVICE
