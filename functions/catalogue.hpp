// The built-in functions, by name.
#pragma once

#include <cstdint>

#include "functions/facts.hpp"

namespace blastopt::detail {

struct BuiltInConstraint {
  std::string_view text{};
  double (*violation)(const double* x) = nullptr;  ///< 0 at a feasible point.
  void (*repair)(double* x) = nullptr;             ///< Puts a point on an equality.
};

/// The terms on which a niching competition runs and scores a problem.
struct Contest {
  std::size_t peaks = 0;  ///< The number of global optima; 0 for a problem of no competition.
  double radius = 0;      ///< Points this close count as one.
  std::uint64_t budget = 0;
};

struct Function : Facts {
  std::size_t base_function = 0;  ///< Its place in BaseFunctions.
  Affine affine{};
  Coordinates shift{};
  BuiltInConstraint constraint{};
  Contest contest{};
  /// From 1 to 4 for a composition function of CEC 2013, which is made from data files and has no base function.
  int composition = 0;

  [[nodiscard]] std::vector<Coordinates> optima_in(std::size_t variables) const;
  [[nodiscard]] double best_in(std::size_t variables) const {
    return best + best_per_variable * static_cast<double>(variables);
  }
};

const std::vector<Function>& catalogue();

}  // namespace blastopt::detail
