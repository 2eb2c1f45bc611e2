// What the headings of a table say: which columns are coordinates, and in what order.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/files/table.hpp"

namespace blastopt::detail {

/// A name such as x2, X_2, x[2], V2 or "x2 (mm)".
struct Numbered {
  std::string stem;  ///< In lower case.
  std::size_t number;
};

std::optional<Numbered> numbered(std::string_view name);

struct Column {
  std::string_view heading;  ///< Empty if it has none.
  bool text = false;         ///< Whether it holds names, and not numbers.
};

/// Which of the variables a heading names, in any case of letters and perhaps with a unit, as in "Length (mm)".
std::optional<std::size_t> variable_named(std::string_view heading, std::span<const std::string> names);

/// The places of the columns that hold coordinates, in the order of the variables. It adds to `notes` if it leaves out
/// a column that might be one. `where` is for messages.
std::vector<std::size_t> coordinate_columns(std::span<const Column> columns, const Expected& expected,
                                            std::string_view where, std::vector<std::string>& notes);

/// The coordinates of a point that came each with the name of its variable.
std::vector<double> in_order_of_names(std::span<const double> values, std::span<const std::string_view> labels,
                                      const Expected& expected, std::string_view where);

}  // namespace blastopt::detail
