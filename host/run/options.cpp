#include "host/run/options.hpp"

#include <algorithm>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

template <class Member>
RunOption::Kind kind_of(const Member& /*member*/, const RunOption& option) {
  using Kind = RunOption::Kind;
  if (std::is_same_v<Member, bool>) return Kind::flag;
  if (std::is_same_v<Member, Assignments>) return Kind::settings;
  if (std::is_same_v<Member, std::vector<double>>) return Kind::point;
  if (std::is_same_v<Member, std::string> || std::is_enum_v<Member>)
    return option.value == "FILE" ? Kind::path : Kind::text;
  return std::is_same_v<Member, double> || std::is_same_v<Member, std::optional<double>> ? Kind::number : Kind::count;
}

Goal parse_goal(std::string_view text) {
  if (text != "best" && text != "peaks") refuse_name("goal", text, {"best", "peaks"});
  return text == "best" ? Goal::best : Goal::peaks;
}

template <class Member>
Member parsed(const RunOption& option, const OptionValue& value, std::string_view label) {
  if constexpr (requires {
                  typename Member::value_type;
                  Member().has_value();
                }) {
    return parsed<typename Member::value_type>(option, value, label);
  } else if constexpr (std::is_same_v<Member, Goal>) {
    return parse_goal(std::get<std::string>(value));
  } else if constexpr (std::is_same_v<Member, Preset>) {
    if (std::get<std::string>(value) != "paper") refuse_name("preset", std::get<std::string>(value), {"paper"});
    return Preset::paper;
  } else if constexpr (std::is_same_v<Member, Precision>) {
    return parse_precision(std::get<std::string>(value));
  } else if constexpr (std::is_same_v<Member, double>) {
    return parse_number(label, std::get<std::string>(value));
  } else if constexpr (std::is_integral_v<Member> && !std::is_same_v<Member, bool>) {
    return parse_count(label, std::get<std::string>(value), option.least, option.most);
  } else {
    return std::get<Member>(value);
  }
}

}  // namespace

std::string RunOption::flag() const {
  std::string text = other_flag.empty() ? fmt::format("--{}", name) : std::string(other_flag);
  std::ranges::replace(text, '_', '-');
  return text;
}

std::span<const RunOption> run_options() {
  static const std::vector<RunOption> all = [] {
    std::vector<RunOption> rows;
    const RunOptions any;
    for_each_option(any, [&](const auto& member, const RunOption& option) {
      rows.emplace_back(option).kind = kind_of(member, option);
    });
    return rows;
  }();
  return all;
}

void set_option(RunOptions& options, const RunOption& option, const OptionValue& value, std::string_view label) {
  for_each_option(options, [&]<class Member>(Member& member, const RunOption& row) {
    if (row.name == option.name) member = parsed<Member>(option, value, label);
  });
}

std::string_view name_of(Preset preset) { return preset == Preset::paper ? "paper" : ""; }
std::string_view name_of(Goal goal) { return goal == Goal::best ? "best" : "peaks"; }

}  // namespace blastopt::detail
