#include "host/files/literal.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

class LiteralParser {
 public:
  LiteralParser(std::string_view source, std::string_view name) : source_(source), rest_(source), name_(name) {}

  Literal value(int depth = 0) {
    constexpr int deepest = 32;
    require(depth < deepest);
    if (take('(')) return items(Literal::Kind::tuple, ')', depth);
    if (take('[')) return items(Literal::Kind::list, ']', depth);
    if (take('{')) return items(Literal::Kind::dictionary, '}', depth);
    if (!at_text()) return word();
    Literal text{Literal::Kind::text};
    while (at_text()) text.text += quoted();  // Texts side by side are one.
    return text;
  }

 private:
  void require(bool sound) const {
    if (!sound) refuse("{} cannot be read at character {}", name_, source_.size() - rest_.size() + 1);
  }

  void skip(std::size_t count) { rest_.remove_prefix(std::min(count, rest_.size())); }

  /// Comments too, and the backslash that joins lines.
  void skip_blanks() {
    for (skip(rest_.find_first_not_of(" \t\r\n\f\\")); rest_.starts_with('#');) {
      skip(rest_.find('\n'));
      skip(rest_.find_first_not_of(" \t\r\n\f\\"));
    }
  }

  bool take(char c) {
    skip_blanks();
    if (!rest_.starts_with(c)) return false;
    skip(1);
    return true;
  }

  Literal items(Literal::Kind kind, char closing, int depth) {
    Literal all{kind};
    bool comma = true;
    while (!take(closing)) {
      require(comma);
      all.items.push_back(value(depth + 1));
      if (kind == Literal::Kind::dictionary) {
        require(take(':'));
        all.items.push_back(value(depth + 1));
      }
      comma = take(',');
    }
    const bool only_brackets = kind == Literal::Kind::tuple && all.items.size() == 1 && !comma;
    return only_brackets ? std::move(all.items[0]) : std::move(all);
  }

  bool at_text() {
    skip_blanks();
    const std::size_t start = rest_.find_first_not_of("uUrRbB");
    return start <= 2 && (rest_[start] == '\'' || rest_[start] == '"');
  }

  std::string quoted() {
    skip(rest_.find_first_of("'\""));
    const std::string mark(rest_.starts_with(std::string(3, rest_[0])) ? 3 : 1, rest_[0]);
    std::string text;
    for (skip(mark.size()); !rest_.starts_with(mark);) text += character();
    skip(mark.size());
    return text;
  }

  char character() {
    const bool escaped = rest_.starts_with('\\');
    require(rest_.size() > (escaped ? 1 : 0));
    const char c = rest_[escaped ? 1 : 0];
    skip(escaped ? 2 : 1);
    if (!escaped || (c != 'x' && c != 'u')) return c;
    const std::string_view digits = rest_.substr(0, c == 'x' ? 2 : 4);
    skip(digits.size());
    const std::uint64_t code = whole_number(digits, 16);
    return code < 128 ? static_cast<char>(code) : '?';
  }

  [[nodiscard]] std::uint64_t whole_number(std::string_view digits, int base) const {
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
    require(error == std::errc{} && end == digits.data() + digits.size());
    return number;
  }

  Literal word() {
    take('+');
    skip_blanks();
    std::string text;
    for (; !rest_.empty() && (std::isalnum(static_cast<unsigned char>(rest_[0])) != 0 || rest_[0] == '_'); skip(1)) {
      if (rest_[0] != '_') text += rest_[0];
    }
    require(!text.empty());
    if (!is_digit(text[0])) return {Literal::Kind::word, text};
    if (text.ends_with('L')) text.pop_back();  // Python 2 wrote that after a long integer.
    take('L');
    text = lower_case(text);
    const int base = text.starts_with("0x") ? 16 : text.starts_with("0o") ? 8 : text.starts_with("0b") ? 2 : 10;
    return {Literal::Kind::word, std::to_string(whole_number(text.substr(base == 10 ? 0 : 2), base))};
  }

  std::string_view source_;
  std::string_view rest_;
  std::string_view name_;
};

}  // namespace

const Literal* Literal::find(std::string_view key) const {
  // Of two with one key, the later counts.
  for (std::size_t end = kind == Kind::dictionary ? items.size() : 0; end > 0; end -= 2) {
    if (items[end - 2].text == key) return &items[end - 1];
  }
  return nullptr;
}

Literal parse_literal(std::string_view source, std::string_view name) { return LiteralParser(source, name).value(); }

}  // namespace blastopt::detail
