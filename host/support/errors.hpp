// Refusing bad input. A message is one line that names the field, the value given and the rule.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "host/support/suggestions.hpp"

namespace blastopt::detail {

class BadInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw BadInput(fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// A user's text in quotes, shortened and with control characters escaped, so that it keeps a message to one line.
std::string quote(std::string_view text);

[[noreturn]] inline void refuse_name(std::string_view kind, std::string_view name,
                                     const std::vector<std::string_view>& valid) {
  throw BadInput(suggestion_for(kind, name, valid));
}

/// The entry with this name.
template <class Entries>
const auto& find_named(const Entries& entries, std::string_view kind, std::string_view name) {
  for (const auto& entry : entries) {
    if (entry.name == name) return entry;
  }
  std::vector<std::string_view> valid;
  valid.reserve(std::size(entries));
  for (const auto& entry : entries) valid.emplace_back(entry.name);
  refuse_name(kind, name, valid);
}

}  // namespace blastopt::detail
