// Python's literals, as far as a .npy header may use them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace blastopt::detail {

struct Literal {
  /// A word is True, False, None, or a whole number, which is then in decimal digits.
  enum class Kind : std::uint8_t { word, text, tuple, list, dictionary };

  Kind kind = Kind::word;
  std::string text{};
  std::vector<Literal> items{};  ///< A dictionary's are its keys and values in turn.

  /// A dictionary's value, or null.
  [[nodiscard]] const Literal* find(std::string_view key) const;
};

/// Refuses anything else, calling it `name`.
Literal parse_literal(std::string_view source, std::string_view name);

}  // namespace blastopt::detail
