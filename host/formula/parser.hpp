// Formulas as text. docs/formulas.md gives the language. A mistake is refused with its column.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "host/formula/graph.hpp"

namespace blastopt::detail {

inline constexpr std::size_t longest_formula = 500'000;
inline constexpr std::size_t deepest_nesting = 100;

/// What the variables are called, in order; none if they are only numbered.
using Names = std::span<const std::string>;

/// Whether a formula could use it as the name of a variable.
bool is_identifier(std::string_view name);

std::shared_ptr<const Bytecode> compile_formula(std::string_view text, std::size_t dimension, Names names = {});

/// lower <= bytecode <= upper
struct Relation {
  std::shared_ptr<const Bytecode> bytecode;
  double lower = -infinity;
  double upper = infinity;
};

/// Formulas with `<=`, `>=`, `==` or `=` between them. A formula between two constants makes one relation, and any
/// other chain one for each link.
std::vector<Relation> compile_relations(std::string_view text, std::size_t dimension, Names names = {});

/// The highest variable that a formula names, unless it suits any dimension. Refuses one above `most`.
std::optional<std::size_t> implied_dimension(std::string_view text, std::size_t most);

}  // namespace blastopt::detail
