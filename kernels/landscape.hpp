// What a back end knows of a problem.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "functions/bytecode.hpp"
#include "functions/facts.hpp"
#include "functions/pipeline.hpp"

namespace blastopt::detail {

/// A box and the function on it: base function(rotation (x - shift - pivot) + pivot).
struct Landscape {
  std::vector<double> lower{};
  std::vector<double> upper{};
  // With none of these three, the host evaluates.
  std::optional<std::size_t> base_function{};  ///< A place in BaseFunctions.
  std::shared_ptr<const Bytecode> bytecode{};
  std::shared_ptr<const Pipeline> pipeline{};
  Affine affine{};
  bool maximize = false;
  std::vector<double> shift{};     ///< May be empty.
  std::vector<double> rotation{};  ///< Row by row; may be empty.
  std::vector<double> pivot{};     ///< With a rotation only.

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
  /// Roughly, for one point. A base function's are not counted, as they cost little more than making the point.
  [[nodiscard]] std::size_t operations() const { return bytecode ? bytecode->cost : pipeline ? pipeline->cost : 0; }
  /// With those of making and turning the point.
  [[nodiscard]] std::size_t all_operations() const { return dimension() + rotation.size() / 16 + operations(); }
};

}  // namespace blastopt::detail
