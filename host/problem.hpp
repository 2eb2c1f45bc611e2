// A problem as a user states it, and as checked and made ready for an engine.
#pragma once

#include <string>

#include "functions/catalogue.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

inline constexpr std::size_t most_variables = 10'000'000;
inline constexpr std::size_t most_rotated_variables = 4096;

/// Evaluates points, given a row each, on the host.
using BatchFunction = std::function<void(std::span<const double> rows, std::span<double> values)>;

struct ProblemSpec {
  std::string function{};  ///< A built-in's name, or what to call the callback.
  BatchFunction callback{};
  std::optional<std::size_t> dimension{};
  std::vector<Interval> bounds{};  ///< None for the function's own, one for all variables, or one each.
  bool maximize = false;
  std::vector<double> shift{};
  std::optional<std::uint64_t> shift_seed{};
  std::optional<std::uint64_t> rotate_seed{};
};

struct Problem {
  std::string name;
  Landscape landscape;
  BatchFunction callback;
  std::function<double(std::span<const double>)> violation{};  ///< 0 at a feasible point.
  std::function<void(std::span<double>)> repair{};             ///< Leaves a repaired point as it is.

  [[nodiscard]] bool constrained() const { return violation || repair; }
  [[nodiscard]] double violation_at(std::span<const double> x) const { return violation ? violation(x) : 0; }
};

/// Refuses a problem that is not well posed.
Problem make_problem(const ProblemSpec& spec);

/// Reads `LO:HI` or `LO:HI,LO:HI,...`.
std::vector<Interval> parse_bounds(std::string_view text);

}  // namespace blastopt::detail
