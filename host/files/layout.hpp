// Where the coordinates are in delimited text: below which titles and headings, and in which columns.
#pragma once

#include "host/files/cells.hpp"
#include "host/files/table.hpp"

namespace blastopt::detail {

struct Layout {
  char delimiter = ',';
  Cells header{};                          ///< Empty if there is none.
  Line top{};                              ///< The first row of data.
  std::vector<std::size_t> coordinates{};  ///< Their places in a row, in the order of the variables.
  // A row may lack cells at its end that hold no coordinate.
  std::size_t least_cells = 0;
  std::size_t most_cells = 0;
};

/// Refuses text with no numbers, or whose top is in too much doubt. It adds to `notes` where it settles a lesser doubt.
Layout layout_of(const Lines& lines, std::string_view name, const Expected& expected, std::vector<std::string>& notes);

}  // namespace blastopt::detail
