// What a back end knows of a problem.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "functions/bytecode.hpp"
#include "functions/facts.hpp"

namespace blastopt::detail {

/// A box and the function on it: base function(rotation (x - shift - pivot) + pivot).
struct Landscape {
  std::vector<double> lower{};
  std::vector<double> upper{};
  // With neither of these, the host evaluates.
  std::optional<std::size_t> base_function{};  ///< A place in BaseFunctions.
  std::shared_ptr<const Bytecode> bytecode{};
  Affine affine{};
  bool maximize = false;
  std::vector<double> shift{};     ///< May be empty.
  std::vector<double> rotation{};  ///< Row by row; may be empty.
  std::vector<double> pivot{};     ///< With a rotation only.

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
};

}  // namespace blastopt::detail
