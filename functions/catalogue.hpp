// The built-in functions, by name.
#pragma once

#include "functions/facts.hpp"

namespace blastopt::detail {

struct Function : Facts {
  std::size_t formula = 0;  ///< Its place in Formulas.

  [[nodiscard]] std::vector<Coordinates> optima_in(std::size_t variables) const;
  [[nodiscard]] double best_in(std::size_t variables) const {
    return best + best_per_variable * static_cast<double>(variables);
  }
};

const std::vector<Function>& catalogue();

}  // namespace blastopt::detail
