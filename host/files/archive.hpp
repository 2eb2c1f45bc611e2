// A run's state as named fields. One function lists an object's fields, and serves both to save and to restore them.
//
// The bytes are the magic line, a 64-bit version, the fields, and a 64-bit FNV-1a hash of all that. A field is its
// name and its content, each after a 64-bit length. Everything is little-endian.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/support/hash.hpp"

namespace blastopt::detail {

inline constexpr std::uint64_t checkpoint_format_version = 1;

class Archive {
 public:
  /// An empty one, to save into.
  Archive() = default;
  /// One to restore from. Refuses damaged bytes, calling them `name`.
  Archive(std::string_view bytes, std::string name);

  [[nodiscard]] bool restoring() const { return restoring_; }
  [[nodiscard]] std::string bytes() const;

  template <class T>
  requires std::is_arithmetic_v<T> || std::is_enum_v<T>
  void keep(const std::string& field, T& value) {
    using Word = std::conditional_t<std::is_floating_point_v<T>, double, std::uint64_t>;
    std::vector<Word> one = {static_cast<Word>(value)};
    keep(field, one);
    require(one.size() == 1, field);
    value = static_cast<T>(one[0]);
  }

  template <class T>
  void keep(const std::string& field, std::vector<T>& values) {
    if (!restoring_) {
      fields_[prefix_ + field] = bytes_of<T>(values);
      return;
    }
    const std::string& content = stored(field);
    require(content.size() % sizeof(T) == 0, field);
    values.resize(content.size() / sizeof(T));
    if (!content.empty()) std::memcpy(values.data(), content.data(), content.size());
  }

  void keep(const std::string& field, std::optional<double>& value);

  /// For a list whose size is known before it is restored.
  template <class T>
  void keep_same_size(const std::string& field, std::vector<T>& values) {
    const std::size_t size = values.size();
    keep(field, values);
    require(values.size() == size, field);
  }

  /// Calls `keep_part`, whose fields get names apart from those of any other part.
  template <class KeepPart>
  void within(const std::string& part, const KeepPart& keep_part) {
    const std::size_t length = prefix_.size();
    prefix_ += part + ' ';
    keep_part();
    prefix_.resize(length);
  }

  /// Something that must be the same when restoring. It is not checked if the archive predates it.
  void expect(const std::string& field, const std::string& text);
  [[nodiscard]] const std::string& stored(const std::string& field) const;

  /// Refuses restored values that cannot be right.
  void require(bool sound, std::string_view field) const;

 private:
  std::string prefix_;
  bool restoring_ = false;
  std::string name_;
  std::map<std::string, std::string> fields_;
};

}  // namespace blastopt::detail
