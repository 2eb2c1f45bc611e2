#include "host/files/cells.hpp"

#include <algorithm>

#include "host/support/text.hpp"

namespace blastopt::detail {

bool has_content(std::string_view line) {
  // A spreadsheet's errors, such as #N/A, are not comments. MATLAB's comments start with a per cent sign.
  const std::string_view start = trim(line);
  const bool comment = start.starts_with('#') && !start.starts_with("#N/A") && !start.starts_with("#DIV/0!") &&
                       !start.starts_with("#VALUE!") && !start.starts_with("#REF!") && !start.starts_with("#NUM!") &&
                       !start.starts_with("#NAME?");
  static const std::string filler = std::string(blanks) + ",;|\"";
  return !comment && !start.starts_with('%') && !start.starts_with("```") &&
         line.find_first_not_of(filler) != std::string_view::npos;
}

std::size_t end_of_row(std::string_view text) {
  constexpr auto npos = std::string_view::npos;
  constexpr std::string_view between_cells = ",;\t| \n";
  constexpr std::size_t longest_cell = 1000;
  std::size_t end = text.find('\n');
  // A stray quotation mark, as in a comment or in 5", must not swallow the rows below it.
  if (!contains(text.substr(0, end), '"') || contains("#%", text[0])) return end;
  for (std::size_t from = 0, open = 0; (open = text.substr(0, end).find('"', from)) != npos;) {
    const std::size_t close = text.substr(0, open + longest_cell).find('"', open + 1);
    if (close == npos) break;
    const bool opens_cell = open == 0 || contains(between_cells, text[open - 1]) || text[open - 1] == '"';
    const bool closes_cell =
        close + 1 == text.size() || contains(between_cells, text[close + 1]) || text[close + 1] == '"';
    if (close > end && !(opens_cell && closes_cell)) break;
    end = close > end ? text.find('\n', close) : end;
    from = close + 1;
  }
  return end;
}

std::string_view Lines::above(Line line) const {
  const auto start = static_cast<std::size_t>(line.text.data() - text_.data());
  const std::string_view before = text_.substr(0, start > 0 ? start - 1 : 0);
  return before.substr(before.rfind('\n') + 1);
}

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

std::optional<double> number_in(std::string_view cell) {
  if (const std::optional<double> value = to_number(cell)) return value;
  std::string plain(cell);
  std::ranges::replace(plain, ',', '.');
  return to_printed_number(plain);
}

bool looks_numeric(std::string_view cell) {
  if (cell.starts_with('#') || is_among("na n/a <na> null none missing ? - --", lower_case(cell))) return true;
  const std::size_t digit = cell.find_first_not_of("+-.[('");
  return digit != std::string_view::npos && is_digit(cell[digit]) && !contains(cell, ' ');
}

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
  const auto has_gap = [](Line line) {
    return line.text.find("\t\t") != std::string_view::npos || line.text.starts_with('\t');
  };
  return chosen == '\t' && lines.all(has_gap) ? ' ' : chosen;
}

}  // namespace blastopt::detail
