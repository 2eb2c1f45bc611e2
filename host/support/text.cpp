#include "host/support/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "host/support/errors.hpp"

namespace blastopt::detail {

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(trim(text.substr(0, end)));
  }
  return parts;
}

bool is_among(std::string_view words, std::string_view word) { return std::ranges::count(split(words, ' '), word) > 0; }

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  const char* last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (end != last) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    // A wider type tells overflow from underflow.
    long double wide = 0;
    if (std::from_chars(text.data(), last, wide).ec != std::errc{}) return std::nullopt;
    return std::copysign(std::abs(wide) > 1 ? HUGE_VAL : 0.0, wide < 0 ? -1.0 : 1.0);
  }
  return value;
}

std::optional<double> to_printed_number(std::string_view text) {
  if (const std::optional<double> value = to_number(text)) return value;
  std::string plain = lower_case(text);
  std::ranges::replace(plain, 'd', 'e');
  return to_number(plain);
}

double parse_number(std::string_view field, std::string_view text) {
  const std::optional<double> value = to_number(trim(text));
  if (!value || std::isnan(*value)) refuse("{} is {}; it must be a number", field, quote(text));
  return *value;
}

std::uint64_t parse_count(std::string_view field, std::string_view text, std::uint64_t least, std::uint64_t most) {
  const std::string_view digits = trim(text);
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  bool whole = error == std::errc{} && end == digits.data() + digits.size();
  if (!whole) {
    const double value = to_number(digits).value_or(-1);
    whole = value >= 0 && value < 0x1p64 && value == std::floor(value);
    if (whole) count = static_cast<std::uint64_t>(value);
  }
  if (!whole || count < least || count > most) {
    refuse("{} is {}; it must be a whole number from {} to {}", field, quote(text), least, most);
  }
  return count;
}

}  // namespace blastopt::detail
