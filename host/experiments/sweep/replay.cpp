#include "host/experiments/sweep/replay.hpp"

#include <algorithm>
#include <cctype>

#include "host/problem/variables.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

std::string shell_word(const std::string& word) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_=+.,:/").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + '\'';
}

}  // namespace

std::string text_of(const OptionValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* point = std::get_if<std::vector<double>>(&value)) return fmt::format("{}", fmt::join(*point, ","));
  return std::get<std::string>(value);
}

std::string identity_of(const ProblemSpec& problem, const RunOptions& options) {
  std::string text = options.goal == Goal::best ? "blastopt run" : "blastopt peaks";
  const auto add = [&](std::string_view flag, const auto& value) {
    text += ' ' + shell_word(fmt::format("{}={}", flag, value));
  };
  add(problem.own ? "--expr" : "--function", problem.name());
  add("--dim", problem.dimension.value_or(0));
  if (problem.instance) add("--instance", *problem.instance);
  for (std::size_t d = 0; d < problem.names.size(); ++d) add("--var", format_variable(problem, d));
  if (!problem.bounds.empty() && problem.names.empty()) add("--bounds", format_bounds(problem.bounds));
  if (problem.maximize) text += " --maximize";
  for (const std::string& relation : problem.relations) add("--constraint", relation);
  for (const std::size_t integer : problem.integers) add("--integer", integer + 1);
  if (problem.shift_seed) add("--shift-seed", *problem.shift_seed);
  if (problem.rotate_seed) add("--rotate-seed", *problem.rotate_seed);
  RunOptions unsaid;
  unsaid.algorithm.clear();  // Even `auto` is named.
  for (const auto& [option, value] : options_given(options, unsaid)) {
    if (!option->is_at(door::command)) continue;
    if (option->kind == RunOption::Kind::flag) {
      text += ' ' + option->flag();
    } else if (option->kind == RunOption::Kind::settings) {
      for (const auto& [key, setting] : std::get<Assignments>(value))
        add(option->flag(), fmt::format("{}={}", key, setting));
    } else {
      add(option->flag(), text_of(value));
    }
  }
  return text;
}

std::string guest_flag(const std::string& name) { return ' ' + shell_word("--python=" + name); }

std::string replay_command(const ProblemSpec& problem, const RunOptions& options) {
  return identity_of(problem, options) +
         (problem.data_dir.empty() ? "" : ' ' + shell_word("--data-dir=" + problem.data_dir));
}

}  // namespace blastopt::detail
