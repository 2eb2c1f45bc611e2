#include "host/algorithms/settings.hpp"

#include <algorithm>

#include "host/algorithms/search_box.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

double parse(const Option& option, std::string_view text) {
  const Rule& rule = option.rule;
  if (!rule.choices.empty()) {
    const auto found = std::ranges::find(rule.choices, text);
    if (found == rule.choices.end()) refuse_name(fmt::format("value of {}", option.name), text, rule.choices);
    return static_cast<double>(found - rule.choices.begin());
  }
  if (rule.whole) {
    return static_cast<double>(
        parse_count(option.name, text, static_cast<std::uint64_t>(rule.least), static_cast<std::uint64_t>(rule.most)));
  }
  const double value = parse_number(option.name, text);
  if (value < rule.least || value > rule.most) {
    refuse("{} is {}; it must be from {:g} to {:g}", option.name, quote(text), rule.least, rule.most);
  }
  return value;
}

}  // namespace

Assignments parse_assignments(const std::vector<std::string>& texts) {
  Assignments assignments;
  for (const std::string_view text : texts) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) refuse("the setting {} has no '='; write KEY=VALUE", quote(text));
    assignments.emplace_back(trim(text.substr(0, equals)), trim(text.substr(equals + 1)));
  }
  return assignments;
}

Settings::Settings(std::string_view algorithm, std::span<const Option> options, const Assignments& given,
                   const Landscape& landscape, std::uint64_t budget, Goal goal)
    : options_(options),
      budget_(budget),
      goal_(goal),
      variables_(std::max<std::size_t>(1, free_variables(landscape).size())) {
  std::vector<std::optional<double>> chosen(options.size());
  for (const auto& [key, text] : given) {
    const Option& option = find_named(options, fmt::format("{} option", algorithm), key);
    chosen[index_of(key)] = parse(option, text);
  }
  Scope scope{goal, static_cast<double>(landscape.dimension()), static_cast<double>(variables_),
              static_cast<double>(budget), *this};
  for (const Option& option : options) {
    if (const std::optional<double> value = chosen[values_.size()]) {
      values_.push_back(*value);
    } else if (option.derive != nullptr) {
      values_.push_back(std::clamp(option.derive(scope), option.rule.least, option.rule.most));
    } else {
      values_.push_back(parse(option, option.default_text));
    }
    if (option.spends != nullptr) scope.budget = std::max(1.0, scope.budget - option.spends(scope));
  }
}

std::size_t Settings::index_of(std::string_view name) const {
  const auto index = static_cast<std::size_t>(std::ranges::find(options_, name, &Option::name) - options_.begin());
  if (index == options_.size()) throw std::logic_error(fmt::format("the algorithm has no option {}", name));
  return index;
}

double Settings::number(std::string_view name) const { return values_.at(index_of(name)); }

std::string_view Settings::choice(std::string_view name) const {
  const std::size_t chosen = count(name);
  return options_[index_of(name)].rule.choices.at(chosen);
}

std::string Settings::text(std::string_view name) const {
  return options_[index_of(name)].rule.choices.empty() ? fmt::format("{}", number(name)) : std::string(choice(name));
}

}  // namespace blastopt::detail
