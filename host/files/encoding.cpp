#include "host/files/encoding.hpp"

#include <array>

#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

void append_utf8(std::string& text, std::uint32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<std::uint32_t, 4> lead = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead.at(more) | (code >> (6 * more)));
  for (int k = more - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3F));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian, std::string_view name) {
  if (bytes.size() % width != 0) refuse("{}: the UTF-{} text ends in the middle of a character", name, 8 * width);
  std::string text;
  std::uint32_t high_surrogate = 0;
  for (; !bytes.empty(); bytes.remove_prefix(width)) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = code << 8 | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
    }
    if (code >= 0xD800 && code < 0xDC00) {
      high_surrogate = code;
      continue;
    }
    if (code >= 0xDC00 && code < 0xE000) code = 0x10000 + ((high_surrogate & 0x3FF) << 10) + (code & 0x3FF);
    append_utf8(text, code > 0x10FFFF ? 0xFFFD : code);
  }
  return text;
}

/// The plain character for the one at the start of the text, and the bytes of that. Typographic minus signs and spaces
/// come from pasted text, and full-width digits and marks from East Asian keyboards.
std::pair<char, std::size_t> plain_character(std::string_view text) {
  if (static_cast<unsigned char>(text[0]) < 0x80)
    return {text[0] == '\r' ? '\n' : text[0], text.starts_with("\r\n") ? 2 : 1};
  if (text.starts_with("\u2212")) return {'-', 3};
  if (text.starts_with("\u00A0")) return {' ', 2};
  if (text.starts_with("\u202F")) return {' ', 3};
  const std::string_view three = text.substr(0, 3);
  if (three.size() == 3 && three >= "\uFF0B" && three <= "\uFF19")
    return {static_cast<char>('+' + (three[2] - '\x8B')), 3};
  return {text[0], 1};
}

/// Files that people may take for tables, each with its first bytes.
void refuse_other_formats(std::string_view bytes, std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> formats = {{
      {"PK\x03\x04", "a zip file, such as .xlsx or .npz; save it as text"},
      {"\xD0\xCF\x11\xE0", "an Office file, such as .xls; save it as text"},
      {"\x1F\x8B", "a compressed file, such as .gz or R's .rds; unpack it, or use write.csv"},
      {"MATLAB 5.0 MAT-file", "a .mat file; use writematrix, or save -ascii"},
      {"MATLAB 7.3 MAT-file", "a .mat file; use writematrix, or save -ascii"},
      {"\x89HDF", "an HDF5 file; save the array as text or .npy"},
      {"PAR1\x15", "a Parquet file; save it as text"},
  }};
  for (const auto& [start, what] : formats) {
    if (bytes.starts_with(start)) refuse("{}: this is {}", name, what);
  }
}

std::string to_utf8(std::string bytes, std::string_view name) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false, name);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true, name);
  // Without a mark, UTF-16 shows by the zero half of its first character.
  const bool long_enough = bytes.size() >= 2 && bytes.size() % 2 == 0;
  if (bytes.starts_with("\xFF\xFE") || (long_enough && bytes[1] == 0)) return from_wide(bytes, 2, false, name);
  if (bytes.starts_with("\xFE\xFF") || (long_enough && bytes[0] == 0)) return from_wide(bytes, 2, true, name);
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view name) {
  refuse_other_formats(bytes, name);
  std::string text = to_utf8(std::move(bytes), name);
  std::string_view rest = text;
  // Old editors end a file with Ctrl-Z.
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);
  std::size_t kept = 0;
  while (!rest.empty()) {
    if (rest[0] == '\0') refuse("{}: this is not text: it holds a zero byte", name);
    // Joined files have a byte-order mark at each seam.
    if (rest.starts_with("\xEF\xBB\xBF") && (kept == 0 || text[kept - 1] == '\n')) {
      rest.remove_prefix(3);
      continue;
    }
    const auto [plain, size] = plain_character(rest);
    text[kept++] = plain;
    rest.remove_prefix(size);
  }
  text.resize(kept);
  return text;
}

}  // namespace blastopt::detail
