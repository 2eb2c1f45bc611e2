// Formulas as text. docs/formulas.md gives the language. A mistake is refused with its column.
#pragma once

#include <string_view>

#include "host/formula/graph.hpp"

namespace blastopt::detail {

inline constexpr std::size_t longest_formula = 500'000;
inline constexpr std::size_t deepest_nesting = 100;

std::shared_ptr<const Bytecode> compile_formula(std::string_view text, std::size_t dimension);

/// lower <= bytecode <= upper
struct Relation {
  std::shared_ptr<const Bytecode> bytecode;
  double lower = -infinity;
  double upper = infinity;
};

/// Two formulas with `<=`, `>=` or `==` between them.
Relation compile_relation(std::string_view text, std::size_t dimension);

/// The highest variable that a formula names, unless it suits any dimension. Refuses one above `most`.
std::optional<std::size_t> implied_dimension(std::string_view text, std::size_t most);

}  // namespace blastopt::detail
