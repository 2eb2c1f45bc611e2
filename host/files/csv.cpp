// Delimited text as people and their programs save it. docs/files.md gives the rules. Whatever could be read two ways
// is refused, with its line.
#include <algorithm>
#include <cctype>
#include <cmath>
#include <functional>

#include "host/files/encoding.hpp"
#include "host/files/table.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

using Cells = std::vector<std::string_view>;
constexpr auto npos = std::string_view::npos;

struct Line {
  std::size_t number;
  std::string_view text;
};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool contains(std::string_view text, char c) { return text.find(c) != npos; }

/// Typographic minus signs and spaces come from pasted text.
std::string plain_characters(std::string text) {
  for (const auto& [fancy, plain] :
       {std::pair<std::string_view, char>{"\u2212", '-'}, {"\u00A0", ' '}, {"\u202F", ' '}}) {
    if (text.find(fancy) == npos) continue;
    std::string replaced;
    for (std::string_view rest = text; !rest.empty();) {
      const bool found = rest.starts_with(fancy);
      replaced += found ? plain : rest[0];
      rest.remove_prefix(found ? fancy.size() : 1);
    }
    text = std::move(replaced);
  }
  return text;
}

bool has_content(std::string_view line) {
  // A spreadsheet's errors, such as #N/A, are not comments.
  const std::string_view start = trim(line);
  const bool comment = start.starts_with('#') && !start.starts_with("#N/A") && !start.starts_with("#DIV/0!") &&
                       !start.starts_with("#VALUE!") && !start.starts_with("#REF!") && !start.starts_with("#NUM!") &&
                       !start.starts_with("#NAME?");
  static const std::string filler = std::string(blanks) + ",;|\"";
  return !comment && !start.starts_with("```") && line.find_first_not_of(filler) != npos;
}

/// The lines with content. They are found anew each time: a list of short lines would be larger than their text.
class Lines {
 public:
  explicit Lines(std::string_view text) : text_(text) {
    any([&](Line line) {
      ++size_;
      last_ = line;
      return false;
    });
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t characters() const { return text_.size(); }
  [[nodiscard]] Line back() const { return last_; }

  /// Goes through them in order, until one passes.
  template <class Test>
  bool any(const Test& test) const {
    std::string_view rest = text_;
    for (std::size_t number = 1, end = 0; end != npos; ++number, rest.remove_prefix(end + 1)) {
      end = rest.find('\n');
      if (has_content(rest.substr(0, end)) && test(Line{number, rest.substr(0, end)})) return true;
    }
    return false;
  }

  template <class Test>
  [[nodiscard]] bool all(const Test& test) const {
    return !any(std::not_fn(test));
  }

  Line operator[](std::size_t place) const {
    Line found{};
    any([&](Line line) {
      found = line;
      return place-- == 0;
    });
    return found;
  }

 private:
  std::string_view text_;
  std::size_t size_ = 0;
  Line last_{};
};

/// A space stands for any run of blanks.
Cells cells_of(std::string_view line, char delimiter) {
  Cells cells;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    if (at < line.size()) {
      if (line[at] == '"') quoted = !quoted;
      if (quoted || (line[at] != delimiter && (delimiter != ' ' || line[at] != '\t'))) continue;
    }
    std::string_view cell = trim(line.substr(start, at - start));
    start = at + 1;
    if (cell.empty() && delimiter == ' ') continue;
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = trim(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Takes either decimal mark, and Fortran's D for an exponent.
std::optional<double> number_in(std::string_view cell) {
  if (const std::optional<double> value = to_number(cell)) return value;
  std::string plain(cell);
  std::ranges::replace(plain, ',', '.');
  std::ranges::replace(plain, 'D', 'e');
  return to_number(plain);
}

bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

/// The delimiter under which the last line is most nearly all numbers; the earliest of equals.
char delimiter_of(const Lines& lines, std::optional<std::size_t> columns) {
  const std::string_view last = lines.back().text;
  if (is_number(trim(last))) {
    // A file cut short in its last row must not pass for one column under many titles.
    for (const char delimiter : {';', '\t', '|', ' '}) {
      const auto is_row = [&](Line line) {
        const Cells cells = cells_of(line.text, delimiter);
        // In "1, 2" the comma separates, though "1," would pass for a number.
        return cells.size() > 1 && !cells[0].ends_with(',') && std::ranges::all_of(cells, is_number);
      };
      if (lines.any(is_row)) return delimiter;
    }
    const auto has_one_comma_at_most = [](Line line) { return cells_of(line.text, ',').size() <= 2; };
    if (columns == 1 && lines.all(has_one_comma_at_most)) return ';';
  }
  char chosen = ',';
  std::pair<bool, std::size_t> best_score;
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    const Cells cells = cells_of(last, delimiter);
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(cells, is_number));
    const std::pair score(cells.size() > 1 && numbers == cells.size(), numbers);
    if (contains(last, delimiter) && score > best_score) {
      chosen = delimiter;
      best_score = score;
    }
  }
  // Columns aligned with several tabs are not empty cells.
  const auto has_gap = [](Line line) { return line.text.find("\t\t") != npos || line.text.starts_with('\t'); };
  return chosen == '\t' && lines.all(has_gap) ? ' ' : chosen;
}

/// Whether a comma here could as well separate thousands, as in 1,234.
bool may_be_thousands(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4 &&
         std::ranges::all_of(cell.substr(comma + 1), is_digit);
}

class Reader {
 public:
  Reader(const Lines& lines, std::string_view name, std::optional<std::size_t> columns)
      : lines_(lines), name_(name), delimiter_(delimiter_of(lines_, columns)), expected_(columns) {}

  Table read() {
    const std::size_t first = first_data_line();
    if (first == lines_.size()) refuse("{}: there are no numbers in it", name_);
    const Cells header = first > 0 ? cells_of(lines_[first - 1].text, delimiter_) : Cells{};
    const std::size_t labels = has_row_labels(header, first) ? 1 : 0;
    table_.columns = cells_of(lines_[first].text, delimiter_).size() - labels;
    check_header(header, first, labels);
    // A file whose rows are of unequal length is refused below, and must not ask for more than its text could hold.
    table_.cells.reserve(std::min(table_.columns * (lines_.size() - first), lines_.characters() / 2 + 1));
    lines_.any([&, top = lines_[first]](Line line) {
      if (line.number < top.number) return false;
      const Cells cells = cells_of(line.text, delimiter_);
      if (cells != header) read_row(line, cells, labels, top);  // Joined files repeat their header.
      return false;
    });
    check_decimal_marks();
    if (first == 0) check_numbered_header();
    return std::move(table_);
  }

 private:
  /// Titles and headers have no number in their first cell. A row with a number in a later one counts as one of them
  /// only above a header, or as pandas' header of column numbers: otherwise it is data with a mistake in it.
  [[nodiscard]] std::size_t first_data_line() const {
    std::size_t first = 0;
    std::size_t k = 0;
    lines_.any([&](Line line) {
      const Cells cells = cells_of(line.text, delimiter_);
      if (std::ranges::all_of(cells, is_number)) return true;
      const bool words = std::ranges::none_of(cells, is_number) && !std::ranges::all_of(cells, looks_numeric);
      const bool title = delimiter_ == ' ' && !looks_numeric(cells[0]) &&
                         cells.size() != cells_of(lines_.back().text, delimiter_).size();
      const bool numbered = k == first && cells[0].empty() && counts_from_zero(std::span(cells).subspan(1));
      ++k;
      if (words || title || numbered) first = k;
      return false;
    });
    return first;
  }

  /// Starts as a number or a missing value does, so that it is no column name.
  static bool looks_numeric(std::string_view cell) {
    if (cell == "NA" || cell == "N/A" || cell == "n/a" || cell.starts_with('#')) return true;
    const std::size_t digit = cell.find_first_not_of("+-.[('");
    return digit != npos && is_digit(cell[digit]) && !contains(cell, ' ');
  }

  static bool counts_from_zero(std::span<const std::string_view> cells) {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (cells[k] != std::to_string(k)) return false;
    }
    return !cells.empty();
  }

  /// pandas and R write row labels under an empty heading, or under none.
  [[nodiscard]] bool has_row_labels(const Cells& header, std::size_t first) const {
    const Cells top = cells_of(lines_[first].text, delimiter_);
    if (header.empty() || top.size() < 2) return false;
    if (header.size() == top.size() && (header[0].empty() || header[0] == "Unnamed: 0")) return true;
    std::string heading(header[0]);
    for (char& c : heading) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    const bool named = header.size() == top.size() && (heading == "index" || heading == "id" || heading == "row");
    const bool unnamed = header.size() + 1 == top.size() && lines_[first].text.starts_with("\"1\"") &&
                         !lines_[first].text.ends_with('"');
    return (named || unnamed) && expected_ != top.size();
  }

  /// A row of single words names the columns, so there must be as many: if not, one is empty, or numbers are split.
  void check_header(const Cells& header, std::size_t first, std::size_t labels) const {
    const bool names = delimiter_ != ' ' && header.size() > 1 &&
                       std::ranges::none_of(header, [](std::string_view cell) { return contains(cell, ' '); });
    if (names && header.size() != table_.columns && header.size() != table_.columns + labels) {
      refuse("{}, line {}: it has {} numbers under {} headings", name_, lines_[first].number, table_.columns,
             header.size());
    }
  }

  void read_row(const Line& line, const Cells& cells, std::size_t labels, const Line& first) {
    if (cells.size() != table_.columns + labels) {
      refuse("{}, line {}: it has {} cells, and line {} has {}; every row needs the same number", name_, line.number,
             cells.size(), first.number, table_.columns + labels);
    }
    for (std::size_t column = labels; column < cells.size(); ++column) {
      const std::string_view cell = cells[column];
      const std::optional<double> value = number_in(cell);
      if (!value)
        refuse("{}, line {}: cell {} is {}; it must be a number", name_, line.number, column + 1, quote(cell));
      if (delimiter_ == ',' && column > 0 && cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]) &&
          !(cells[0].size() > 1 && cells[0][0] == '0' && is_digit(cells[0][1]))) {
        refuse("{}, line {}: cell {} is {}, so the comma before it may be inside a number; use decimal points", name_,
               line.number, column + 1, quote(cell));
      }
      if (contains(cell, '.') && !point_) point_ = {line.number, cell};
      if (contains(cell, ',') && !comma_) comma_ = {line.number, cell};
      if (contains(cell, ',') && !may_be_thousands(cell)) comma_is_decimal_ = true;
      if (table_.rows > 0 && cell.find_first_of(".,eE") == npos) whole_number_below_top_ = true;
      table_.cells.push_back(*value);
    }
    ++table_.rows;
  }

  void check_decimal_marks() const {
    if (!comma_) return;
    if (point_) {
      refuse("{}, line {}: {} has a comma, and {} on line {} a point; use one decimal mark and no thousands mark",
             name_, comma_->number, quote(comma_->text), quote(point_->text), point_->number);
    }
    if (!comma_is_decimal_ && !contains(lines_.back().text, ';')) {
      refuse("{}, line {}: the comma in {} may mark decimals or thousands; use decimal points", name_, comma_->number,
             quote(comma_->text));
    }
  }

  /// pandas names the columns of a bare array 0, 1, 2 and so on.
  void check_numbered_header() const {
    if (table_.columns > 1 && table_.cells.size() > table_.columns + 2 && !whole_number_below_top_ &&
        counts_from_zero(cells_of(lines_[0].text, delimiter_))) {
      refuse("{}, line {}: {} may be column numbers or a point; delete the line, or write its 0 as 0.0", name_,
             lines_[0].number, quote(lines_[0].text));
    }
  }

  Lines lines_;
  std::string_view name_;
  char delimiter_;
  std::optional<std::size_t> expected_;
  Table table_;
  std::optional<Line> point_;  ///< The first cell with each decimal mark.
  std::optional<Line> comma_;
  bool comma_is_decimal_ = false;
  bool whole_number_below_top_ = false;
};

}  // namespace

CsvText::CsvText(std::string bytes, std::string_view name)
    : text_(plain_characters(decode_text(std::move(bytes), name))), name_(name) {}

Table CsvText::parse(std::optional<std::size_t> columns) const {
  const Lines lines(text_);
  if (lines.size() == 0) refuse("{}: there are no numbers in it", name_);
  return Reader(lines, name_, columns).read();
}

std::string csv_row(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) {
    const bool quoted = cell.find_first_of(",\"\r\n") != npos;
    if (quoted) line += '"';
    for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
    line += quoted ? "\"," : ",";
  }
  line.back() = '\n';
  return line;
}

std::string format_csv(std::span<const double> values) {
  std::string text;
  for (const double value : values) fmt::format_to(std::back_inserter(text), "{}\n", std::isnan(value) ? NAN : value);
  return text;
}

}  // namespace blastopt::detail
