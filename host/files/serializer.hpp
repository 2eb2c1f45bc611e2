// A run's state as named fields. An object lists its fields in one `serialize` function, which serves both to save and
// to restore them. Only numbers, text and lists of numbers are stored, so that no struct's layout is part of the
// format.
//
// The bytes are the magic line, a 64-bit version, the fields, and a 64-bit FNV-1a hash of all that. A field is its
// name and its content, each after a 64-bit length. Everything is little-endian.
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "host/support/hash.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {

/// A new optional field needs no new version. Renaming a field, or changing its form, needs one, and a step in
/// legacy.cpp.
inline constexpr std::uint64_t checkpoint_format_version = 2;

template <class T>
concept StoredNumber = std::is_arithmetic_v<T>;

class Serializer {
 public:
  using Fields = std::map<std::string, std::string>;

  /// An empty one, to save into.
  Serializer() = default;
  /// One to restore from. Refuses damaged bytes and later versions, calling them `name`.
  Serializer(std::string_view bytes, std::string name);

  [[nodiscard]] bool restoring() const { return restoring_; }
  [[nodiscard]] std::string bytes() const;

  template <StoredNumber T>
  void field(const std::string& name, T& value) {
    using Word = std::conditional_t<std::is_floating_point_v<T>, double, std::uint64_t>;
    std::vector<Word> one = {static_cast<Word>(value)};
    sized_field(name, one);
    value = static_cast<T>(one[0]);
  }

  template <StoredNumber T>
  void field(const std::string& name, std::vector<T>& values) {
    if (!restoring_) {
      fields_[prefix_ + name] = bytes_of<T>(values);
      return;
    }
    const std::string& content = stored(name);
    require(content.size() % sizeof(T) == 0, name);
    values.resize(content.size() / sizeof(T));
    if (!content.empty()) std::memcpy(values.data(), content.data(), content.size());
  }

  template <StoredNumber T>
  void field(const std::string& name, std::optional<T>& value) {
    std::vector<T> some(value ? 1 : 0, value.value_or(0));
    field(name, some);
    value = some.empty() ? std::nullopt : std::optional(some[0]);
  }

  void field(const std::string& name, std::string& text);

  /// For a field that earlier files lack. The value then stays as it is.
  template <class T>
  void optional_field(const std::string& name, T& value) {
    if (!restoring_ || has(name)) field(name, value);
  }

  /// For a list that only ever grows at its end. What it holds now is saved, but is copied only by `bytes`, so the list
  /// must last until then.
  template <StoredNumber T>
  void growing_field(const std::string& name, std::vector<T>& values) {
    if (restoring_) return optional_field(name, values);
    lent_[prefix_ + name] = [&values, size = values.size()] { return bytes_of<T>({values.data(), size}); };
  }

  /// For a list whose size is known before it is restored.
  template <StoredNumber T>
  void sized_field(const std::string& name, std::vector<T>& values) {
    const std::size_t size = values.size();
    field(name, values);
    require(values.size() == size, name);
  }

  /// Enumerators are stored by their `names`, so that they may be reordered and added to.
  template <class Enum>
  void enum_field(const std::string& name, std::span<Enum> values, std::span<const std::string_view> names) {
    std::string text;
    for (const Enum value : values) (text += names[static_cast<std::size_t>(value)]) += ' ';
    field(name, text);
    if (!restoring_) return;
    const std::vector<std::string_view> words = split(text, ' ');
    require(words.size() == values.size() + 1, name);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto found = std::ranges::find(names, words[k]);
      require(found != names.end(), name);
      values[k] = static_cast<Enum>(found - names.begin());
    }
  }

  /// Calls `serialize_part`, whose fields get names apart from those of any other part.
  template <class SerializePart>
  void within(const std::string& part, const SerializePart& serialize_part) {
    const std::size_t length = prefix_.size();
    prefix_ += part + ' ';
    serialize_part();
    prefix_.resize(length);
  }

  /// Something that must be the same when restoring. It is not checked if the file predates it.
  void expect(const std::string& name, const std::string& text);
  /// Refuses restored values that cannot be right.
  void require(bool sound, std::string_view name) const;

  [[nodiscard]] bool has(const std::string& name) const { return fields_.contains(prefix_ + name); }
  [[nodiscard]] const std::string& stored(const std::string& name) const;
  /// What messages call the file.
  [[nodiscard]] const std::string& source() const { return source_; }

  // For bringing an earlier version up to date.
  [[nodiscard]] std::uint64_t version() const { return version_; }
  Fields& fields() { return fields_; }

 private:
  std::string source_;
  bool restoring_ = false;
  std::uint64_t version_ = checkpoint_format_version;
  std::string prefix_;
  Fields fields_;
  std::map<std::string, std::function<std::string_view()>> lent_;
};

}  // namespace blastopt::detail
