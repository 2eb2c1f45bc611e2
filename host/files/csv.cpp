// Delimited text as people and their programs save it. docs/files.md gives the rules. Whatever could be read two ways
// is refused with its line, or else the table's notes say which way was taken.
#include <algorithm>
#include <cmath>

#include "host/files/encoding.hpp"
#include "host/files/headings.hpp"
#include "host/files/layout.hpp"
#include "host/files/table.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

/// Whether a comma here could as well separate thousands, as in 1,234.
bool may_be_thousands(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4 &&
         std::ranges::all_of(cell.substr(comma + 1), is_digit);
}

bool has_leading_zero(std::string_view cell) { return cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]); }

class Reader {
 public:
  Reader(const Lines& lines, std::string_view name, const Expected& expected)
      : lines_(lines), name_(name), expected_(expected), layout_(layout_of(lines, name, expected, table_.notes)) {}

  Table read() {
    table_.columns = layout_.coordinates.size();
    // A file whose rows are of unequal length is refused below, and must not ask for more than its text could hold.
    table_.cells.reserve(std::min(table_.columns * lines_.size(), lines_.characters() / 2 + 1));
    lines_.any([&](Line line) {
      if (line.number < layout_.top.number) return false;
      const Cells cells = cells_of(line.text, layout_.delimiter);
      if (cells != layout_.header) read_row(line, cells);  // Joined files repeat their header.
      return false;
    });
    check_decimal_marks();
    note_lone_commas();
    note_total();
    if (names_.size() == table_.rows) {
      table_.cells = in_order_of_names(table_.cells, names_, expected_, name_);
      table_.rows = table_.cells.size();
    }
    return std::move(table_);
  }

 private:
  void read_row(const Line& line, const Cells& cells) {
    if (cells.size() < layout_.least_cells || cells.size() > layout_.most_cells) {
      refuse("{}, line {}: it has {} cells, and line {} has {}; every row needs the same number", name_, line.number,
             cells.size(), layout_.top.number, layout_.most_cells);
    }
    for (const std::size_t column : layout_.coordinates) {
      const std::string_view cell = cells[column];
      const std::optional<double> value = number_in(cell);
      if (!value)
        refuse("{}, line {}: cell {} is {}; it must be a number", name_, line.number, column + 1, quote(cell));
      if (layout_.delimiter == ',' && column > 0 && has_leading_zero(cell) && !has_leading_zero(cells[0])) {
        refuse("{}, line {}: cell {} is {}, so the comma before it may be inside a number; use decimal points", name_,
               line.number, column + 1, quote(cell));
      }
      if (contains(cell, '.') && !point_) point_ = {line.number, cell};
      if (contains(cell, ',') && !comma_) comma_ = {line.number, cell};
      if (contains(cell, ',') && !may_be_thousands(cell)) comma_is_decimal_ = true;
      table_.cells.push_back(*value);
    }
    if (expected_.one_point && table_.columns == 1) note_name(cells);
    ++table_.rows;
  }

  void note_name(const Cells& row) {
    const auto named =
        std::ranges::find_if(row, [&](auto cell) { return variable_named(cell, expected_.names).has_value(); });
    if (named != row.end()) {
      names_.push_back(*named);
    } else if (numbered(row[0]) || (!expected_.names.empty() && row.size() > 1)) {
      names_.push_back(row[0]);
    }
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

  void note_total() {
    if (layout_.most_cells == table_.columns) return;  // There are no labels.
    const std::string_view label = cells_of(lines_.back().text, layout_.delimiter)[0];
    if (!is_among("total totals sum mean average", lower_case(label))) return;
    table_.notes.push_back(
        fmt::format("{}, line {}: the row {} is read like any other", name_, lines_.back().number, quote(label)));
  }

  /// A column with decimal commas looks just like two columns of whole numbers.
  void note_lone_commas() {
    const auto reads_both_ways = [&](Line line) {
      const std::string_view text = trim(line.text);
      return line.number < layout_.top.number || (contains(text, ',') && !contains(text, '.') && is_number(text));
    };
    const bool settled = expected_.size || layout_.header.size() > 1;
    if (settled || !lines_.all(reads_both_ways)) return;
    table_.notes.push_back(fmt::format("{}, line {}: {} is read as {}", name_, layout_.top.number,
                                       quote(trim(layout_.top.text)),
                                       table_.columns == 1 ? "one number with a decimal comma, not as two columns"
                                                           : "two columns; if that is a decimal comma, give --dim 1"));
  }

  Lines lines_;
  std::string_view name_;
  Expected expected_;
  Table table_;
  Layout layout_;
  Cells names_;                ///< Of the rows, where those are the variables of one point.
  std::optional<Line> point_;  ///< The first cell with each decimal mark.
  std::optional<Line> comma_;
  bool comma_is_decimal_ = false;
};

}  // namespace

CsvText::CsvText(std::string bytes, std::string_view name) : text_(decode_text(std::move(bytes), name)), name_(name) {}

Table CsvText::parse(const Expected& expected) const { return Reader(Lines(text_), name_, expected).read(); }

std::string csv_row(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) {
    const bool quoted = cell.find_first_of(",\"\r\n") != std::string::npos;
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
