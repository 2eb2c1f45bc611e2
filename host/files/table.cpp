#include "host/files/table.hpp"

#include <functional>

#include "host/files/file.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

/// Reads a file, and returns what parses it.
std::function<Table(const Expected&)> open_table(const std::string& path) {
  const std::string name = path == "-" ? "standard input" : quote(path);
  std::string bytes = read_file(path);
  if (!bytes.starts_with(npy_magic)) return std::bind_front(&CsvText::parse, CsvText(std::move(bytes), name));
  return std::bind_front(parse_npy, std::move(bytes), name);
}

}  // namespace

Table read_table(const std::string& path, std::optional<std::size_t> columns, std::span<const std::string> names) {
  return open_table(path)({.size = columns, .names = names});
}

Table read_vector(const std::string& path, std::optional<std::size_t> size, std::span<const std::string> names) {
  const auto parse = open_table(path);
  // Read as a column first, where a comma can only be a decimal mark.
  try {
    Table column = parse({size, /*one_point=*/true, /*as_column=*/true, names});
    if (column.columns == 1 && (size ? column.rows == *size : column.rows > 1)) return column;
  } catch (const BadInput&) {  // NOLINT(bugprone-empty-catch): the second reading reports any fault
  }
  Table table = parse({.size = size, .one_point = true, .names = names});
  if (table.rows != 1 && table.columns != 1) {
    refuse("{} has {} rows of {} numbers; it must be one row or one column", quote(path), table.rows, table.columns);
  }
  return table;
}

void write_values(const std::string& path, std::span<const double> values) {
  write_file(path, path.ends_with(".npy") || path.ends_with(".NPY") ? format_npy(values) : format_csv(values));
}

}  // namespace blastopt::detail
