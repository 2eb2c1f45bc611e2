// Exact derivatives of a formula, by reverse-mode automatic differentiation.
#pragma once

#include <span>

#include "host/formula/steps.hpp"

namespace blastopt::detail {

/// A formula with its sums and products written out term by term, so it takes memory for each of its operations. Not
/// for several threads at once.
class Tape {
 public:
  explicit Tape(const Bytecode& bytecode);

  /// Whether it only adds variables up, each times a constant, and a constant.
  [[nodiscard]] bool is_linear() const { return linear_; }

  /// Returns the value, and writes the slope along each variable. At a kink that is the slope of one side, and where
  /// there is no finite one it is 0.
  double differentiate(std::span<const double> x, std::span<double> slopes);

 private:
  /// Works out constants, and returns the number of the step.
  std::uint32_t add(FormulaStep step);
  [[nodiscard]] bool is_constant(std::uint32_t step) const { return steps_[step].op == Op::constant; }

  std::vector<FormulaStep> steps_;  ///< None is a fold or part of one.
  std::uint32_t result_ = 0;
  bool linear_ = true;
  std::vector<double> adjoints_;  ///< The slope of the result along each step.
};

}  // namespace blastopt::detail
