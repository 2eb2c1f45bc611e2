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

/// The suites whose functions are pipelines. Those of CEC 2013 are its compositions alone.
enum class Suite : std::uint8_t { none, cec2013, bbob, cec2017, cec2022 };

struct Function : Facts {
  std::size_t base_function = 0;  ///< Its place in BaseFunctions.
  Affine affine{};
  Coordinates shift{};
  BuiltInConstraint constraint{};
  Contest contest{};
  /// A function of such a suite has no base function, and its optima are known only once it is defined.
  Suite suite = Suite::none;
  int number = 0;  ///< In its suite. For CEC 2013, that of its composition.
  std::string_view title{};
  std::vector<std::size_t> dimensions{};  ///< If only some are defined.
  std::size_t most_dimension = SIZE_MAX;

  /// If so, its best value also depends on the instance.
  [[nodiscard]] bool has_instances() const { return suite == Suite::bbob; }
  [[nodiscard]] bool needs_data() const { return suite != Suite::none && !has_instances(); }
  [[nodiscard]] bool is_defined_in(std::size_t variables) const;
  [[nodiscard]] std::vector<Coordinates> optima_in(std::size_t variables) const;
  [[nodiscard]] double best_in(std::size_t variables) const {
    return best + best_per_variable * static_cast<double>(variables);
  }
};

const std::vector<Function>& catalogue();

}  // namespace blastopt::detail
