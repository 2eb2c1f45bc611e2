// The options of a run, and the one table from which the flags, plans, Python, C++ and JSON all take them.
//
// To add one, give it a row in for_each_option, and a member of the same name here and in blastopt::Options.
#pragma once

#include <fmt/format.h>

#include <variant>

#include "host/algorithms/settings.hpp"
#include "host/problem/hardware.hpp"

namespace blastopt::detail {

inline constexpr std::uint64_t most_evaluations = 1'000'000'000'000'000;

enum class Preset : std::uint8_t { none, paper };

/// A search as a user states it. Empty text stands for none.
struct SearchSpec {
  Goal goal = Goal::best;
  std::string algorithm = "auto";
  Assignments settings{};
  std::optional<std::uint64_t> budget{};
  std::optional<double> target{};  ///< In the user's sign.
  std::optional<double> time_limit{};
  std::optional<std::uint64_t> seed{};
  std::vector<double> start{};
  std::string checkpoint{};
  std::optional<double> tolerance{};
  bool polish = false;
  bool local = false;
  Preset preset = Preset::none;
  std::string trace{};
  bool noisy = false;
};

struct RunOptions : SearchSpec, Hardware {};

/// The places where options are given or shown, as bits.
namespace door {
inline constexpr unsigned command = 1;
inline constexpr unsigned plan = 2;
inline constexpr unsigned python = 4;  ///< minimize and find_peaks.
inline constexpr unsigned ask_tell = 8;
inline constexpr unsigned result = 16;
}  // namespace door

struct RunOption {
  enum class Topic : std::uint8_t { search, peaks, machine };
  enum class Kind : std::uint8_t { flag, text, path, count, number, point, settings };

  std::string_view name;   ///< In plans, C++ and JSON. The flag has hyphens for its underscores.
  std::string_view value;  ///< What the help calls its value. `FILE` makes text a path.
  std::string_view help;
  unsigned not_at = 0;  ///< The doors at which it would make no sense.
  Topic topic = Topic::search;
  std::uint64_t least = 0;  ///< Of a count.
  std::uint64_t most = UINT64_MAX;
  std::string_view other_flag{};
  std::string_view scipy_name{};  ///< Python follows SciPy where that has a word for it.
  Kind kind = Kind::text;         ///< run_options() fills this in, from the member's type.

  [[nodiscard]] bool is_at(unsigned door) const { return (not_at & door) == 0; }
  [[nodiscard]] std::string flag() const;
  [[nodiscard]] std::string_view python_name() const { return scipy_name.empty() ? name : scipy_name; }
};

/// Calls row(member, option) for each option. Stored sweeps know their runs by a command whose flags come in this
/// order, so the rows that are here must keep it.
template <class Options, class Row>
void for_each_option(Options& options, const Row& row) {
  using O = RunOption;
  constexpr auto peaks = O::Topic::peaks;
  constexpr auto machine = O::Topic::machine;
  // clang-format off
  row(options.goal, O{"goal", "best|peaks", "The best point, or all the optima", door::command | door::python});
  row(options.algorithm, O{.name = "algorithm", .value = "NAME", .help = "auto, or one from 'blastopt list algorithms'",
                           .not_at = door::plan, .scipy_name = "method"});
  row(options.settings, O{.name = "settings", .value = "KEY=VALUE", .help = "An option of the algorithm; repeatable",
                          .not_at = door::plan, .other_flag = "--set"});
  row(options.preset, O{"preset", "paper", "The settings and budget that a paper used on this problem",
                        door::ask_tell});
  row(options.polish, O{"polish", "", "Keep some of the budget to refine what the algorithm finds; auto always does"});
  row(options.noisy, O{"noisy", "", "The values are noisy: average them, and give an estimate of the optimum"});
  row(options.budget, O{.name = "budget", .value = "N",
                        .help = "The most evaluations (default: 10,000 for each variable; 50,000 for peaks)",
                        .least = 1, .most = most_evaluations});
  row(options.target, O{"target", "VALUE", "Stop at a value this good"});
  row(options.time_limit, O{"time_limit", "SECONDS", "Stop after this long", door::plan});
  row(options.start, O{.name = "start", .value = "X1,X2,...|FILE", .help = "A point to start from",
                       .scipy_name = "x0"});
  row(options.checkpoint, O{"checkpoint", "FILE", "Save the run here as it goes, and resume from here",
                            door::plan | door::ask_tell | door::result});
  row(options.trace, O{"trace", "FILE", "Write the best value against evaluations here, as CSV",
                       door::plan | door::ask_tell | door::result});
  row(options.seed, O{"seed", "N", "Fixes the run, bit for bit (default: chosen and reported)", door::plan});
  row(options.local, O{"local", "", "Every local optimum found, not only those that tie with the best", 0, peaks});
  row(options.tolerance, O{"tolerance", "VALUE", "Optima this close to the best value tie with it", 0, peaks});
  row(options.backend, O{"backend", "NAME", "auto, or one from 'blastopt list backends'", door::plan, machine});
  row(options.threads, O{"threads", "N", "Default: one for each core", door::plan, machine, 1, most_threads});
  row(options.precision, O{"precision", "f64|f32", "Default: f64", 0, machine});
  // clang-format on
}

/// The rows alone.
std::span<const RunOption> run_options();

/// An option's value as a door has it. Numbers are text, so that every door has the same checks and messages.
using OptionValue = std::variant<bool, std::string, std::vector<double>, Assignments>;

/// Refuses a value that breaks the option's rule, calling it `label`.
void set_option(RunOptions& options, const RunOption& option, const OptionValue& value, std::string_view label);

std::string_view name_of(Goal goal);
/// Empty for none.
std::string_view name_of(Preset preset);

/// A member as results show it, which for an enumerator is by name.
template <class Member>
decltype(auto) shown(const Member& member) {
  if constexpr (std::is_enum_v<Member>) {
    return std::string(name_of(member));
  } else {
    return member;
  }
}

/// Any member of RunOptions or of blastopt::Options. An empty optional gives empty text.
template <class Member>
OptionValue option_value(const Member& member) {
  if constexpr (std::is_same_v<Member, bool> || std::is_same_v<Member, std::vector<double>>) {
    return member;
  } else if constexpr (requires { member.begin()->second; }) {
    return Assignments(member.begin(), member.end());
  } else if constexpr (requires { member.has_value(); }) {
    return member ? option_value(*member) : OptionValue(std::string());
  } else {
    return fmt::format("{}", shown(member));
  }
}

/// Those of `options` that differ from `defaults`, in the table's order.
template <class Options>
std::vector<std::pair<const RunOption*, OptionValue>> options_given(const Options& options,
                                                                    const Options& defaults = {}) {
  std::vector<OptionValue> usual;
  for_each_option(defaults,
                  [&](const auto& member, const RunOption& /*option*/) { usual.push_back(option_value(member)); });
  std::vector<std::pair<const RunOption*, OptionValue>> given;
  std::size_t row = 0;
  for_each_option(options, [&](const auto& member, const RunOption& /*option*/) {
    if (OptionValue value = option_value(member); value != usual[row])
      given.emplace_back(&run_options()[row], std::move(value));
    ++row;
  });
  return given;
}

}  // namespace blastopt::detail
