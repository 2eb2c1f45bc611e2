#include "host/support/errors.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace blastopt::detail {
namespace {

constexpr std::size_t longest_quote = 120;

/// Levenshtein's distance, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_quote);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // Whole UTF-8 characters.
  std::string result = "'";
  for (const char c : text.substr(0, length)) {
    const auto code = static_cast<unsigned char>(c);
    result += code < 0x20 || code == 0x7F ? fmt::format("\\x{:02x}", code) : std::string(1, c);
  }
  return result + (length < text.size() ? "...'" : "'");
}

std::string suggestion_for(std::string_view kind, std::string_view name, const std::vector<std::string_view>& valid) {
  if (valid.empty()) return fmt::format("unknown {} {}: there are none", kind, quote(name));
  const std::string_view start = name.substr(0, longest_quote);
  const auto distance = [&](std::string_view candidate) {
    // An abbreviation is as good as one slip of the hand.
    const std::size_t edits = edit_distance(start, candidate);
    return start.size() > 2 && candidate.starts_with(start) ? 1 : edits;
  };
  return fmt::format("unknown {} {}; did you mean '{}'?", kind, quote(name),
                     *std::ranges::min_element(valid, {}, distance));
}

}  // namespace blastopt::detail
