// Delimited text, taken apart into lines and cells.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace blastopt::detail {

using Cells = std::vector<std::string_view>;

struct Line {
  std::size_t number;
  std::string_view text;
};

inline bool contains(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }

/// Whether it is neither blank nor a comment.
bool has_content(std::string_view line);

/// The place of the line break that ends the first row, or npos. One inside a quoted cell does not.
std::size_t end_of_row(std::string_view text);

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
    for (std::size_t number = 1, end = 0; end != std::string_view::npos; rest.remove_prefix(end + 1)) {
      end = end_of_row(rest);
      const std::string_view row = rest.substr(0, end);
      if (has_content(row) && test(Line{number, row})) return true;
      number += 1 + (contains(row, '"') ? static_cast<std::size_t>(std::ranges::count(row, '\n')) : 0);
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

  /// The text of the line just above one, even if that has no content.
  [[nodiscard]] std::string_view above(Line line) const;

 private:
  std::string_view text_;
  std::size_t size_ = 0;
  Line last_{};
};

/// A space stands for any run of blanks. Empty cells at the end are left out.
Cells cells_of(std::string_view line, char delimiter);

/// Takes either decimal mark, and Fortran's D for an exponent.
std::optional<double> number_in(std::string_view cell);
inline bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

/// Whether it starts as a number or a missing value does, so that it is no name.
bool looks_numeric(std::string_view cell);

/// The delimiter under which the last line is most nearly all numbers. `columns` is how many are expected.
char delimiter_of(const Lines& lines, std::optional<std::size_t> columns);

}  // namespace blastopt::detail
