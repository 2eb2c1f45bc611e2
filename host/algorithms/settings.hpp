// An algorithm's options, and their values for one run.
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/landscape.hpp"

namespace blastopt::detail {

class Settings;

enum class Goal : std::uint8_t { best, peaks };

/// What defaults are derived from.
struct Scope {
  Goal goal;
  double dimension;
  double variables;          ///< Those free to move; at least 1.
  double budget;             ///< Less what the options listed earlier spend.
  const Settings& settings;  ///< Those options.
};

struct Rule {
  double least = 0;
  double most = 1e100;
  bool whole = false;
  std::vector<std::string_view> choices{};  ///< If there are any, the value is the index of one.

  static Rule count(double least, double most) { return {least, most, true}; }
  static Rule one_of(std::vector<std::string_view> choices) { return {.choices = std::move(choices)}; }
};

struct Option {
  std::string_view name;
  std::string_view meaning;
  Rule rule;
  std::string_view default_text;
  /// Null if the default is just what its text says.
  double (*derive)(const Scope&) = nullptr;
  /// The evaluations that it takes from the budget, if any.
  double (*spends)(const Scope&) = nullptr;
};

/// `KEY=VALUE` pairs; a later one overrides an earlier.
using Assignments = std::vector<std::pair<std::string, std::string>>;

Assignments parse_assignments(const std::vector<std::string>& texts);

class Settings {
 public:
  /// Refuses unknown keys and values that break their rule.
  Settings(std::string_view algorithm, std::span<const Option> options, const Assignments& given,
           const Landscape& landscape, std::uint64_t budget, Goal goal);

  [[nodiscard]] double number(std::string_view name) const;
  [[nodiscard]] std::size_t count(std::string_view name) const { return static_cast<std::size_t>(number(name)); }
  [[nodiscard]] std::string_view choice(std::string_view name) const;
  /// As `--set` takes it.
  [[nodiscard]] std::string text(std::string_view name) const;
  /// How many are free to move, or 1 if none is.
  [[nodiscard]] std::size_t variables() const { return variables_; }
  /// The run's, less what is set aside for a finish.
  [[nodiscard]] std::uint64_t budget() const { return budget_; }
  [[nodiscard]] Goal goal() const { return goal_; }
  [[nodiscard]] std::span<const Option> options() const { return options_; }

 private:
  [[nodiscard]] std::size_t index_of(std::string_view name) const;

  std::span<const Option> options_;
  std::uint64_t budget_;
  Goal goal_;
  std::size_t variables_;
  std::vector<double> values_;
};

inline double generations_in_budget(const Scope& scope) {
  return std::ceil(scope.budget / scope.settings.number("population"));
}

}  // namespace blastopt::detail
