// NumPy's format, versions 1 to 3: a magic string, a header written as a Python dictionary, and the raw cells.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "host/files/table.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

static_assert(std::endian::native == std::endian::little);

template <class T>
double read_cell(const char* bytes, bool big_endian) {
  std::array<char, sizeof(T)> raw{};
  std::memcpy(raw.data(), bytes, sizeof(T));
  if (big_endian) std::ranges::reverse(raw);
  return static_cast<double>(std::bit_cast<T>(raw));
}

struct CellType {
  std::string_view code;
  std::size_t size;
  double (*read)(const char*, bool);
};

template <class T>
constexpr CellType cell_type(std::string_view code) {
  return {code, sizeof(T), read_cell<T>};
}

constexpr std::array cell_types = {cell_type<double>("f8"),        cell_type<float>("f4"),
                                   cell_type<std::int64_t>("i8"),  cell_type<std::int32_t>("i4"),
                                   cell_type<std::int16_t>("i2"),  cell_type<std::int8_t>("i1"),
                                   cell_type<std::uint64_t>("u8"), cell_type<std::uint32_t>("u4"),
                                   cell_type<std::uint16_t>("u2"), cell_type<std::uint8_t>("u1")};

/// What follows `'key':` in the header.
std::string_view entry(std::string_view header, std::string_view key, std::string_view name) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) refuse("{}: the .npy header has no '{}'", name, key);
  return trim(header.substr(colon + 1));
}

std::vector<std::size_t> shape_of(std::string_view header, std::string_view name) {
  const std::string_view text = entry(header, "shape", name);
  const std::size_t end = text.find(')');
  if (!text.starts_with('(') || end == std::string_view::npos) refuse("{}: the .npy header has a broken shape", name);
  std::vector<std::size_t> shape;
  for (const std::string_view side : split(text.substr(1, end - 1), ',')) {
    if (!side.empty()) shape.push_back(parse_count(fmt::format("{}: a side of the array", name), side, 1, 1ULL << 40));
  }
  if (shape.size() > 2) refuse("{}: the array has {} dimensions; it must have one or two", name, shape.size());
  return shape;
}

}  // namespace

Table parse_npy(std::string_view bytes, std::string_view name, std::optional<std::size_t> columns) {
  if (bytes.size() < 12 || !bytes.starts_with(npy_magic)) refuse("{}: the .npy file is cut short in its header", name);
  const int version = static_cast<unsigned char>(bytes[6]);
  if (version < 1 || version > 3) refuse("{}: the .npy version is {}; it must be 1, 2 or 3", name, version);
  const std::size_t start = version == 1 ? 10 : 12;
  const auto length = static_cast<std::size_t>(version == 1 ? read_cell<std::uint16_t>(&bytes[8], false)
                                                            : read_cell<std::uint32_t>(&bytes[8], false));
  if (bytes.size() - start < length) refuse("{}: the .npy file is cut short in its header", name);
  const std::string_view header = bytes.substr(start, length);
  const std::string_view data = bytes.substr(start + length);

  std::string_view descr = entry(header, "descr", name);
  descr = descr.substr(0, descr.find(','));
  const auto* type = std::ranges::find(cell_types, descr.size() == 5 ? descr.substr(2, 2) : "", &CellType::code);
  if (type == cell_types.end()) {
    refuse("{}: the array's type is {}; it must be float64, float32 or an integer", name, quote(descr));
  }
  const std::vector<std::size_t> shape = shape_of(header, name);
  Table table{shape.size() == 2 ? shape[0] : 1, shape.empty() ? 1 : shape.back(), {}};
  if (shape.size() == 1 && columns == 1) std::swap(table.rows, table.columns);
  const double expected = static_cast<double>(table.rows) * static_cast<double>(table.columns * type->size);
  if (expected != static_cast<double>(data.size())) {
    refuse("{}: the array has {} bytes of data; its shape needs {:.0f}", name, data.size(), expected);
  }

  const bool by_columns = entry(header, "fortran_order", name).starts_with("True");
  table.cells.reserve(table.rows * table.columns);
  for (std::size_t row = 0; row < table.rows; ++row) {
    for (std::size_t column = 0; column < table.columns; ++column) {
      const std::size_t cell = by_columns ? column * table.rows + row : row * table.columns + column;
      table.cells.push_back(type->read(&data[cell * type->size], descr[1] == '>'));
    }
  }
  return table;
}

std::string format_npy(std::span<const double> values) {
  // Padded so that the cells start at byte 128.
  const std::string header = fmt::format(
      "{:117}\n", fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({},), }}", values.size()));
  std::string bytes = std::string(npy_magic) + std::string{1, 0, static_cast<char>(header.size()), 0} + header;
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  return bytes;
}

}  // namespace blastopt::detail
