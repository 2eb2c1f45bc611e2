// Numbers and lists as people type them. Nothing here depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace blastopt::detail {

inline constexpr std::string_view blanks = " \t\r\n\f\v";

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The whole text as a number, which may be `nan` or `inf`.
std::optional<double> to_number(std::string_view text);

/// Refuses anything but a number other than NaN.
double parse_number(std::string_view field, std::string_view text);

/// Refuses anything but a whole number in the range. `3e6` is one.
std::uint64_t parse_count(std::string_view field, std::string_view text, std::uint64_t least, std::uint64_t most);

}  // namespace blastopt::detail
