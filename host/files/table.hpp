// Tables of numbers, as delimited text or NumPy's .npy.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blastopt::detail {

struct Table {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> cells;         ///< Row by row. Columns that hold no coordinate are left out.
  std::vector<std::string> notes{};  ///< For the user: which way was taken, where it could be read in two.
};

/// What the caller knows of a table. It settles what `1,5`, a one-dimensional array or a doubtful heading means.
struct Expected {
  std::optional<std::size_t> size{};  ///< The coordinates of a point.
  bool one_point = false;
  bool as_column = false;                ///< Whether that one point has a row for each coordinate.
  std::span<const std::string> names{};  ///< Of the variables, if they have any.

  [[nodiscard]] std::optional<std::size_t> columns() const { return as_column ? 1 : size; }
};

// `name` is for messages.

/// It takes over the bytes, so that a large file is in memory only once.
class CsvText {
 public:
  CsvText(std::string bytes, std::string_view name);
  [[nodiscard]] Table parse(const Expected& expected) const;

 private:
  std::string text_;
  std::string name_;
};

inline Table parse_csv(std::string_view bytes, std::string_view name, const Expected& expected = {}) {
  return CsvText(std::string(bytes), name).parse(expected);
}

Table parse_npy(std::string_view bytes, std::string_view name, const Expected& expected = {});

inline constexpr std::string_view npy_magic = "\x93NUMPY";

/// One value a line, with the digits that read back as the same number.
std::string format_csv(std::span<const double> values);
std::string format_npy(std::span<const double> values);

/// One line, with quotes where a cell needs them.
std::string csv_row(std::span<const std::string> cells);

/// Tells the format by the content.
Table read_table(const std::string& path, std::optional<std::size_t> columns = {},
                 std::span<const std::string> names = {});

/// Refuses a table that is neither one row nor one column.
Table read_vector(const std::string& path, std::optional<std::size_t> size, std::span<const std::string> names = {});

/// Tells the format by the name.
void write_values(const std::string& path, std::span<const double> values);

}  // namespace blastopt::detail
