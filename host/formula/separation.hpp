// Finds the terms of a formula, and the disjoint groups of variables that they read.
#pragma once

#include <string>
#include <variant>

#include "host/formula/steps.hpp"

namespace blastopt::detail {

/// A step that is added to the formula's value, times a weight.
struct WeightedTerm {
  std::uint32_t step;
  double weight;
};

/// A sum over the variables whose every term reads only one of them.
struct PlainSum {
  WeightedTerm term;
  std::uint32_t first;  ///< The variable that its first term reads.
  std::uint32_t count;

  [[nodiscard]] bool covers(std::uint32_t variable) const { return variable - first < count; }
};

/// Variables that terms tie together, with the terms that name them.
struct TiedVariables {
  std::vector<std::uint32_t> variables;
  std::vector<WeightedTerm> terms;
};

struct Separation {
  double constant = 0;
  std::vector<PlainSum> sums;
  /// Those that a term names, or that some of the sums leave out. Every other variable is alone, and in all the sums.
  std::vector<TiedVariables> groups;
};

/// Or why the formula is no sum over several groups.
std::variant<Separation, std::string> separate(const std::vector<FormulaStep>& steps, std::size_t dimension);

/// The steps that some terms are made of, in order.
std::vector<std::uint32_t> needed_for(const std::vector<FormulaStep>& steps, const std::vector<WeightedTerm>& terms);

}  // namespace blastopt::detail
