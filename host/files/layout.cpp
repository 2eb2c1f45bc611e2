#include "host/files/layout.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

#include "host/files/headings.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }
bool starts_with_capital(std::string_view line) { return std::isupper(static_cast<unsigned char>(trim(line)[0])) != 0; }
bool is_numbered(std::string_view cell) { return numbered(cell).has_value(); }

/// Whether it could name a point. A truth value more likely stands for a number.
bool is_name(std::string_view cell) {
  return !cell.empty() && is_letter(cell[0]) && !is_number(cell) && !looks_numeric(cell) &&
         !is_among("true false yes no", lower_case(cell));
}

bool counts_from_zero(std::span<const std::string_view> cells) {
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] != std::to_string(k)) return false;
  }
  return !cells.empty();
}

/// Whether a line of words may be a row of so many numbers that somebody has spoilt, as in "about 1.5" or "l.5".
bool may_be_spoilt_row(std::string_view line, std::size_t columns) {
  std::size_t numbers = 0;
  bool fraction = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (!is_digit(line[at])) continue;
    // In a single column, a comma can only be a decimal mark.
    const std::string_view rest = line.substr(at);
    const std::string_view number =
        rest.substr(0, rest.find_first_not_of(columns == 1 ? "0123456789eE+-.," : "0123456789eE+-."));
    const char before = at > 0 ? line[at - 1] : ' ';
    at += number.size();
    // A date, or the end of a name, is none.
    if (is_letter(before) || before == '_' || !is_number(number.substr(0, number.find_last_of("0123456789") + 1)))
      continue;
    ++numbers;
    fraction |= before == '.' || number.find_first_of(".,") != std::string_view::npos;
  }
  // "Run 2" is a title, and "about 2" is not.
  const bool short_remark = columns == 1 && cells_of(line, ' ').size() <= 2 && !starts_with_capital(line);
  return numbers == columns && (fraction || short_remark);
}

class Surveyor {
 public:
  Surveyor(const Lines& lines, std::string_view name, const Expected& expected, std::vector<std::string>& notes)
      : lines_(lines), name_(name), expected_(expected), notes_(notes) {}

  Layout survey() {
    if (lines_.size() == 0) refuse("{}: there are no numbers in it", name_);
    layout_.delimiter = delimiter_of(lines_, expected_.columns());
    skip_titles();
    if (first_ == lines_.size()) refuse("{}: there are no numbers in it", name_);
    if (first_ == 0 && starts_with_column_numbers()) layout_.header = cells(lines_[first_++]);
    layout_.top = lines_[first_];
    const Cells top = cells(layout_.top);
    const Cells headings = headings_of(top);
    layout_.most_cells = std::max(headings.size(), top.size());
    layout_.coordinates = coordinates_under(headings, top);
    if (layout_.coordinates.empty()) refuse("{}: there are no numbers in it", name_);
    layout_.least_cells = std::ranges::max(layout_.coordinates) + 1;
    if (top.size() < layout_.least_cells) refuse_header(top);
    check_last_title();
    return layout_;
  }

 private:
  [[nodiscard]] Cells cells(Line line) const { return cells_of(line.text, layout_.delimiter); }
  [[nodiscard]] std::size_t rows() const { return lines_.size() - first_; }

  [[nodiscard]] bool names_variables(const Cells& row) const {
    return std::ranges::any_of(row, [&](std::string_view cell) {
      return numbered(cell).value_or(Numbered{}).stem == "x" || variable_named(cell, expected_.names);
    });
  }

  template <class Test>
  [[nodiscard]] bool all_rows(Test test) const {
    return lines_.all([&, top = lines_[first_].number](Line line) {
      if (line.number < top) return true;
      const Cells row = cells(line);
      return row == layout_.header || test(row);
    });
  }

  /// Whether the data have surely begun with this row, given the last one.
  [[nodiscard]] bool is_data(const Cells& row, const Cells& last) const {
    const Cells& header = layout_.header;
    if (std::ranges::none_of(row, is_number)) {
      // A point with a name may lack all its numbers.
      if (header.size() < 2 || std::ranges::all_of(last, is_number) || names_variables(row)) return false;
      return (row.size() == 1 && header.size() >= last.size()) ||
             std::ranges::any_of(row, [](std::string_view cell) { return cell != "-" && looks_numeric(cell); });
    }
    const auto agree = [](std::string_view own, std::string_view other) { return is_number(own) || !is_number(other); };
    return std::ranges::all_of(row, is_number) || names_variables(header) ||
           (std::ranges::any_of(last, is_number) && std::ranges::equal(row, last, agree));
  }

  /// Titles and headers have no number, unless they are of another width between spaces.
  [[nodiscard]] bool is_words(const Cells& row, const Cells& last) const {
    // Below a header, dashes are the units of pure numbers.
    if (!layout_.header.empty() && std::ranges::count(row, "-") == std::ssize(row)) return true;
    if (layout_.delimiter == ' ' && !looks_numeric(row[0]) && row.size() != last.size()) return true;
    return std::ranges::none_of(row, is_number) && !std::ranges::all_of(row, looks_numeric);
  }

  /// A line that is neither words nor data is a title if words follow it, and otherwise data with a mistake in it.
  void skip_titles() {
    const Cells last = cells(lines_.back());
    std::size_t place = 0;
    lines_.any([&](Line line) {
      Cells row = cells(line);
      // Between spaces, the empty heading of pandas' row labels shows only as an indent.
      if (line.text.starts_with(' ') && row.size() + 1 == last.size() && counts_from_zero(row))
        row.emplace(row.begin());
      const bool column_numbers =
          place == first_ && row.size() > 1 && row[0].empty() && counts_from_zero(std::span(row).subspan(1));
      if (!column_numbers && is_data(row, last)) return true;
      ++place;
      if (!column_numbers && !is_words(row, last)) return false;
      first_ = place;
      // The names of the variables may have a row of units below them.
      if (!names_variables(layout_.header) || names_variables(row)) layout_.header = row;
      return false;
    });
  }

  /// pandas heads the columns of a bare array 0, 1, 2 and so on, and writes every number below with a decimal point.
  bool starts_with_column_numbers() {
    const Line line = lines_[0];
    const Cells top = cells(line);
    if (rows() < 2 || !counts_from_zero(top)) return false;
    if (expected_.one_point && (top.size() > 1 || expected_.size))
      return rows() == 1 + (top.size() > 1 ? 1 : expected_.size.value_or(0));
    bool by_a_program = top.size() > 2;
    const bool fractions = all_rows([&, is_top = true](const Cells& row) mutable {
      return std::exchange(is_top, false) || std::ranges::all_of(row, [&](std::string_view cell) {
               constexpr std::size_t longest_typed = 10;
               by_a_program |= cell.ends_with(".0") || cell.ends_with(",0") || cell.size() > longest_typed;
               return cell.find_first_not_of("+-0123456789") != std::string_view::npos;
             });
    });
    if (!fractions) return false;
    const std::string what = fmt::format("{}, line {}: {}", name_, line.number, quote(trim(line.text)));
    if (top.size() > 1 && !by_a_program && rows() > 2)
      refuse("{} may be column numbers or a point; delete the line, or write its 0 as 0.0", what);
    // A column of coordinates may well start with 0.
    const bool heading = top.size() > 1 && by_a_program;
    notes_.push_back(what + (heading ? " is taken for column numbers; if it is a point, write its 0 as 0.0"
                                     : " is taken for data; if it is a heading, delete the line"));
    return heading;
  }

  /// NumPy's savetxt puts the headings in a comment, with a delimiter that need not be the data's.
  [[nodiscard]] Cells header_in_comment(std::size_t width) const {
    const std::string_view comment = trim(lines_.above(layout_.top));
    if (comment.find_first_of("#%") != 0) return {};
    for (const char delimiter : {layout_.delimiter, ',', ' '}) {
      // The sign may itself be the heading of a column of row numbers.
      for (const std::string_view text : {comment.substr(1), comment}) {
        Cells names = cells_of(text, delimiter);
        if (names.size() == width && names_variables(names)) return names;
      }
    }
    return {};
  }

  /// R gives its row labels no heading at all.
  [[nodiscard]] bool has_unheaded_labels(const Cells& top) const {
    if (layout_.header.size() + 1 != top.size()) return false;
    // It quotes them and the headings, but not its numbers.
    const auto quotes = static_cast<std::size_t>(std::ranges::count(layout_.top.text, '"'));
    const bool quoted = lines_[first_ - 1].text.starts_with('"') && layout_.top.text.starts_with('"');
    if ((quoted && quotes < 2 * top.size()) || holds_names(0, top)) return true;
    if (layout_.header.size() == 1 && layout_.header[0] != "x") return false;
    return all_rows([number = top[0] == "0" ? 0 : 1](const Cells& row) mutable {
      return !row.empty() && row[0] == std::to_string(number++);
    });
  }

  /// Between spaces, any short title would pass for a header.
  [[nodiscard]] bool header_is_a_title() const {
    const Cells& header = layout_.header;
    if (layout_.delimiter != ' ' || header[0].empty() || std::ranges::any_of(header, is_numbered)) return false;
    if (std::ranges::count_if(header, [&](auto cell) { return variable_named(cell, expected_.names).has_value(); }) >=
        std::max<std::ptrdiff_t>(std::ssize(expected_.names), 1))
      return false;
    return std::ranges::any_of(header, is_number) || starts_with_capital(lines_[first_ - 1].text);
  }

  [[noreturn]] void refuse_header(const Cells& top) const {
    refuse("{}, line {}: it has {} numbers under {} headings", name_, layout_.top.number, top.size(),
           layout_.header.size());
  }

  /// None, or at least one for each cell.
  [[nodiscard]] Cells headings_of(const Cells& top) const {
    Cells headings = first_ == 0 || header_is_a_title() ? Cells{} : layout_.header;
    if (!headings.empty() && has_unheaded_labels(top)) headings.insert(headings.begin(), "");
    // A row of single words names the columns, so there must be as many: if not, one is empty, or numbers are split.
    const auto has_space = [](std::string_view cell) { return contains(cell, ' '); };
    const bool names = headings.size() > 1 && (layout_.delimiter == ' ' ? std::ranges::all_of(headings, is_numbered)
                                                                        : std::ranges::none_of(headings, has_space));
    if (names && headings.size() < top.size()) refuse_header(top);
    return names || headings.size() == top.size() ? headings : header_in_comment(top.size());
  }

  /// A word in a single row may as well be a mistake.
  [[nodiscard]] bool holds_names(std::size_t place, const Cells& top) const {
    const auto has_no_number = [&](const Cells& row) {
      return place >= row.size() || row[place].empty() || is_name(row[place]);
    };
    return rows() > 1 && place < top.size() && is_name(top[place]) && all_rows(has_no_number);
  }

  [[nodiscard]] std::vector<std::size_t> coordinates_under(const Cells& headings, const Cells& top) const {
    // A bare point may have millions of coordinates.
    if (headings.empty() && std::ranges::all_of(top, is_number)) {
      std::vector<std::size_t> all(top.size());
      std::iota(all.begin(), all.end(), 0);
      return all;
    }
    std::vector<Column> columns(layout_.most_cells);
    for (std::size_t place = 0; place < columns.size(); ++place)
      columns[place] = {headings.empty() ? "" : headings[place], holds_names(place, top)};
    return coordinate_columns(columns, expected_, name_, notes_);
  }

  /// A first row that is skipped as a title is lost without a trace, unless the size of the data shows it.
  void check_last_title() const {
    if (first_ == 0) return;
    const Line title = lines_[first_ - 1];
    const std::size_t columns = layout_.coordinates.size();
    const bool size_is_right = expected_.one_point && expected_.size == rows() * columns;
    if (size_is_right || title.number + 1 < layout_.top.number || layout_.most_cells > columns) return;
    if (counts_from_zero(cells(title)) || names_variables(cells(title)) || !may_be_spoilt_row(title.text, columns))
      return;
    refuse("{}, line {}: {} may be a title or spoilt data; correct it, or start the line with #", name_, title.number,
           quote(trim(title.text)));
  }

  const Lines& lines_;
  std::string_view name_;
  const Expected& expected_;
  std::vector<std::string>& notes_;
  Layout layout_;
  std::size_t first_ = 0;  ///< The lines above the data.
};

}  // namespace

Layout layout_of(const Lines& lines, std::string_view name, const Expected& expected, std::vector<std::string>& notes) {
  return Surveyor(lines, name, expected, notes).survey();
}

}  // namespace blastopt::detail
