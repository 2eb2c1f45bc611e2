// Reading TOML values so that every refusal has its line.
#pragma once

#include <sstream>

#if __has_include(<toml++/toml.hpp>)
#include <toml++/toml.hpp>
#else
#include <toml++/toml.h>
#endif

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {

/// Bad input that already says where it is.
class Located : public BadInput {
 public:
  using BadInput::BadInput;
};

/// Does `work`, and puts the node's place before whatever it refuses.
template <class Work>
auto at_line_of(const toml::node& node, const Work& work) {
  try {
    return work();
  } catch (const Located&) {
    throw;
  } catch (const BadInput& error) {
    const toml::source_region& source = node.source();
    throw Located(
        fmt::format("{}, line {}: {}", source.path ? *source.path : "the plan", source.begin.line, error.what()));
  }
}

class Field {
 public:
  Field(std::string_view key, const toml::node& node) : key_(key), node_(&node) {}

  [[nodiscard]] const toml::node& node() const { return *node_; }
  [[nodiscard]] const std::string& key() const { return key_; }

  template <class Work>
  auto here(const Work& work) const {
    return at_line_of(*node_, work);
  }

  /// A string or a number, as it would be typed on the command line.
  [[nodiscard]] std::string text() const {
    if (const auto* string = node_->as_string()) return string->get();
    if (const auto* integer = node_->as_integer()) return std::to_string(integer->get());
    if (const auto* real = node_->as_floating_point()) return fmt::format("{}", real->get());
    wrong_type("a string or a number");
  }

  [[nodiscard]] std::uint64_t count(std::uint64_t least, std::uint64_t most) const {
    return here([&] { return parse_count(key_, text(), least, most); });
  }
  [[nodiscard]] double number() const {
    return here([&] { return parse_number(key_, text()); });
  }
  [[nodiscard]] bool flag() const {
    if (!node_->is_boolean()) wrong_type("true or false");
    return node_->value_or(false);
  }

  /// A single value is a list of one.
  [[nodiscard]] std::vector<Field> items() const {
    if (!node_->is_array()) return {*this};
    std::vector<Field> all;
    for (const toml::node& item : *node_->as_array()) all.emplace_back(key_, item);
    if (all.empty()) here([&] { refuse("{} is an empty list; give it a value, or leave it out", key_); });
    return all;
  }

  [[nodiscard]] std::vector<Field> members() const {
    if (!node_->is_table()) wrong_type("a table");
    std::vector<Field> all;
    for (const auto& [key, value] : *node_->as_table()) all.emplace_back(key.str(), value);
    return all;
  }

  void allow_only(const std::vector<std::string_view>& keys) const {
    for (const Field& member : members()) {
      if (std::ranges::find(keys, member.key_) == keys.end())
        member.here([&] { refuse_name("key", member.key_, keys); });
    }
  }

  /// A table's member, if it is a table and has it.
  std::optional<Field> operator[](std::string_view key) const {
    const toml::node* member = node_->is_table() ? node_->as_table()->get(key) : nullptr;
    return member == nullptr ? std::nullopt : std::optional(Field(key, *member));
  }

  [[nodiscard]] std::vector<Field> list(std::string_view key) const {
    const std::optional<Field> member = (*this)[key];
    return member ? member->items() : std::vector<Field>{};
  }

 private:
  [[noreturn]] void wrong_type(std::string_view expected) const {
    std::ostringstream type;
    type << node_->type();
    here([&] { refuse("{} is of type {}; it must be {}", key_, type.str(), expected); });
    std::terminate();
  }

  std::string key_;
  const toml::node* node_;
};

}  // namespace blastopt::detail
