// The built-in functions, by name.
#pragma once

#include "functions/facts.hpp"

namespace blastopt::detail {

struct BuiltInConstraint {
  std::string_view text{};
  double (*violation)(const double* x) = nullptr;  ///< 0 at a feasible point.
  void (*repair)(double* x) = nullptr;             ///< Puts a point on an equality.
};

struct Function : Facts {
  std::size_t formula = 0;  ///< Its place in Formulas.
  Affine affine{};
  Coordinates shift{};
  BuiltInConstraint constraint{};

  [[nodiscard]] std::vector<Coordinates> optima_in(std::size_t variables) const;
  [[nodiscard]] double best_in(std::size_t variables) const {
    return best + best_per_variable * static_cast<double>(variables);
  }
};

const std::vector<Function>& catalogue();

}  // namespace blastopt::detail
