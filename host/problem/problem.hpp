// A problem as a user states it, and as checked and made ready for an engine.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <string>

#include "functions/catalogue.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

inline constexpr std::size_t most_variables = 10'000'000;

/// An open end is explored this far, and stands in the box as this number.
inline constexpr double open_end = 1e30;

inline constexpr std::size_t most_returned_constraints = 100'000;

/// Says whether the run is ending.
using Abandon = std::function<bool()>;

/// Evaluates points, given a row each, on the host. If it throws or gives up, the values that it has set still count.
using BatchFunction = std::function<void(std::span<const double> rows, std::span<double> values, const Abandon&)>;

/// A NaN that no arithmetic produces. A callback gives it to a point at which it failed and went on.
inline constexpr std::uint64_t failed_point = 0x7FFC'0000'0FA1'1ED0;

inline std::size_t count_marked(std::span<const double> values, std::uint64_t mark) {
  return static_cast<std::size_t>(
      std::ranges::count(values, mark, [](double value) { return std::bit_cast<std::uint64_t>(value); }));
}

/// Makes bytecode once the dimension is known.
using BytecodeSource = std::function<std::shared_ptr<const Bytecode>(std::size_t dimension)>;

/// lower <= values <= upper. A callback gives one value for each pair of bounds, a matrix has a row for each, and
/// bytecode gives one in all.
struct Constraint {
  std::string name{};
  BatchFunction callback{};
  std::shared_ptr<const Bytecode> bytecode{};
  std::vector<Interval> bounds{};
  std::vector<double> matrix{};
};

/// It has either a callback or bytecode.
struct OwnObjective {
  std::string label;  ///< What results and checkpoints call it: a formula's text, a command, or a function's name.
  BatchFunction callback{};
  BytecodeSource bytecode{};
  std::size_t workers = 1;  ///< The points that the callback evaluates at once.
  /// After each point's value, the callback gives so many numbers that must be at most 0.
  std::size_t returned_constraints = 0;
};

struct ProblemSpec {
  std::string function{};  ///< A built-in's name. It is ignored if there is an objective of the user's own.
  std::optional<OwnObjective> own{};
  std::optional<std::size_t> dimension{};
  std::vector<Interval> bounds{};  ///< None for the function's own, one for all variables, or one each.
  bool maximize = false;
  std::vector<double> shift{};
  std::optional<std::uint64_t> shift_seed{};
  std::optional<std::uint64_t> rotate_seed{};
  std::vector<std::string> relations{};  ///< Constraints as text.
  std::vector<Constraint> constraints{};
  std::vector<std::size_t> integers{};                    ///< Counted from 0.
  std::string data_dir{};                                 ///< For a built-in that reads files.
  std::optional<std::uint64_t> instance{};                ///< For one that has instances. The default is 1.
  std::shared_ptr<std::atomic<std::uint64_t>> counter{};  ///< A solver adds its evaluations to it.
  std::vector<std::string> names{};                       ///< None, or one for each variable.
  std::vector<std::size_t> logarithmic{};                 ///< Counted from 0.

  [[nodiscard]] const std::string& name() const { return own ? own->label : function; }

  /// Makes the objective a formula. Call it after setting the dimension, the variables and the shift.
  void use_formula(const std::string& text);
  /// The same, unless the text is a built-in's name.
  void use_name_or_formula(const std::string& text);
};

struct IntegerVariable {
  std::size_t index;
  Interval range;
};

struct Problem {
  std::string name;
  /// An integer variable's box reaches nearly half a unit past its range, so that its ends are as likely as the rest.
  Landscape landscape;
  BatchFunction callback;
  std::vector<Constraint> constraints{};
  std::vector<IntegerVariable> integers{};
  /// A built-in's constraint is met as its paper meets it: by its own repair, if any, and never by projection.
  BuiltInConstraint built_in_constraint{};
  std::optional<std::uint64_t> budget{};  ///< That of a competition's problem, which is then the default.
  std::size_t workers = 1;
  std::optional<std::uint64_t> instance{};
  std::shared_ptr<std::atomic<std::uint64_t>> counter{};
  Function built_in{};  ///< With the optima of its instance or data, before any shift. It is for scoring alone.
  std::vector<std::string> names{};
  std::vector<std::size_t> logarithmic{};
  std::vector<std::size_t> open{};  ///< The variables that have an open end.
  std::size_t returned_constraints = 0;

  [[nodiscard]] std::string name_of(std::size_t d) const {
    return names.empty() ? "x" + std::to_string(d + 1) : names[d];
  }

  [[nodiscard]] bool constrained() const {
    return has_own_constraints() || !integers.empty() || built_in_constraint.violation != nullptr;
  }
  /// As opposed to a built-in's.
  [[nodiscard]] bool has_own_constraints() const { return !constraints.empty() || returned_constraints > 0; }
  /// Whether any is a callback.
  [[nodiscard]] bool has_costly_constraints() const;
  /// They hold only within a tolerance, which blurs the values.
  [[nodiscard]] bool has_equalities() const;
};

/// Refuses a problem that is not well posed.
Problem make_problem(const ProblemSpec& spec);

/// Refuses the same, but leaves out the rotations, which are slow to make.
Problem check_problem(const ProblemSpec& spec);

/// Calls function(point, numbers) for each point, on `workers` threads. It sets `width` numbers.
BatchFunction point_by_point(std::function<void(std::span<const double>, std::span<double>)> function,
                             std::size_t width, std::size_t workers);
/// The same for a function that returns one.
BatchFunction point_by_point(std::function<double(std::span<const double>)> function, std::size_t workers = 1);

}  // namespace blastopt::detail
