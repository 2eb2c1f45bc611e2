#include "host/files/table.hpp"

#include "host/files/file.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

Table parse_table(std::string_view bytes, const std::string& path, std::optional<std::size_t> columns) {
  const std::string name = path == "-" ? "standard input" : quote(path);
  return bytes.starts_with(npy_magic) ? parse_npy(bytes, name, columns) : parse_csv(bytes, name, columns);
}

}  // namespace

Table read_table(const std::string& path, std::optional<std::size_t> columns) {
  return parse_table(read_file(path), path, columns);
}

std::vector<double> read_vector(const std::string& path, std::optional<std::size_t> size) {
  const std::string bytes = read_file(path);
  // Read as a column first, where a comma can only be a decimal mark.
  try {
    Table column = parse_table(bytes, path, 1);
    if (column.columns == 1 && (size ? column.rows == *size : column.rows > 1)) return std::move(column.cells);
  } catch (const BadInput&) {  // NOLINT(bugprone-empty-catch): the second reading reports any fault
  }
  Table table = parse_table(bytes, path, {});
  if (table.rows != 1 && table.columns != 1) {
    refuse("{} has {} rows of {} numbers; it must be one row or one column", quote(path), table.rows, table.columns);
  }
  return std::move(table.cells);
}

void write_values(const std::string& path, std::span<const double> values) {
  write_file(path, path.ends_with(".npy") || path.ends_with(".NPY") ? format_npy(values) : format_csv(values));
}

}  // namespace blastopt::detail
