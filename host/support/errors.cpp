#include "host/support/errors.hpp"

#include <algorithm>

namespace blastopt::detail {
namespace {

constexpr std::size_t longest_quote = 120;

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

}  // namespace blastopt::detail
