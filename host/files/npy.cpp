// NumPy's format, versions 1 to 3: a magic string, a header written as a Python dictionary, and the raw cells.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "host/files/headings.hpp"
#include "host/files/literal.hpp"
#include "host/files/table.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::uint64_t longest_side = 1ULL << 40;

/// IEEE 754's binary16.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    const double size = exponent == 31  ? (fraction == 0 ? HUGE_VAL : NAN)
                        : exponent == 0 ? std::ldexp(fraction, -24)
                                        : std::ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 == 0 ? size : -size;
  }
};

template <class T>
double read_cell(const char* bytes, bool big_endian) {
  std::array<char, sizeof(T)> raw{};
  std::memcpy(raw.data(), bytes, sizeof(T));
  if (big_endian) std::ranges::reverse(raw);
  T cell{};
  std::memcpy(&cell, raw.data(), sizeof(T));
  return static_cast<double>(cell);
}

struct CellType {
  std::string_view names;  ///< All that NumPy has for it on 64-bit Linux.
  std::size_t size;
  double (*read)(const char*, bool);  ///< Null for text, dates and padding.
  bool big_endian = false;
};

template <class T>
constexpr CellType cell_type(std::string_view names) {
  return {names, sizeof(T), read_cell<T>};
}

constexpr std::array number_types = {cell_type<double>("f8 d float64 double float"),
                                     cell_type<float>("f4 f float32 single"),
                                     cell_type<Half>("f2 e float16 half"),
                                     cell_type<long double>("f16 g float128 longdouble"),
                                     cell_type<std::int64_t>("i8 l q p n int64 int int_ intp long longlong"),
                                     cell_type<std::int32_t>("i4 i int32 intc"),
                                     cell_type<std::int16_t>("i2 h int16 short"),
                                     cell_type<std::int8_t>("i1 b int8 byte"),
                                     cell_type<std::uint64_t>("u8 L Q P N uint64 uint uintp ulong ulonglong"),
                                     cell_type<std::uint32_t>("u4 I uint32 uintc"),
                                     cell_type<std::uint16_t>("u2 H uint16 ushort"),
                                     cell_type<std::uint8_t>("u1 B uint8 ubyte b1 ? bool bool_")};

/// What each element of the array holds: one number, or the fields of a record.
class Element {
 public:
  Element(const Literal& descr, std::string_view name) : name_(name) { add(descr, ""); }

  struct Field {
    std::string heading;
    CellType type;
    std::size_t offset;
  };

  std::vector<Field> fields;
  std::size_t size = 0;

 private:
  /// A type is a name, a list of fields, or a tuple of a type and a shape. A field is a heading, and then the same.
  void add(const Literal& type, const std::string& heading, const Literal* shape = nullptr) {
    if (shape != nullptr) return add_several(type, heading, *shape);
    if (type.kind == Literal::Kind::text) {
      fields.push_back({heading, type_named(type.text), size});
      size += fields.back().type.size;
      return;
    }
    if (type.kind == Literal::Kind::tuple && type.items.size() == 2) return add(type.items[0], heading, &type.items[1]);
    require(type.kind == Literal::Kind::list);
    for (const Literal& field : type.items) {
      require(field.items.size() == 2 || field.items.size() == 3);
      const Literal& own =
          field.items[0].items.empty() ? field.items[0] : field.items[0].items.back();  // After a title.
      add(field.items[1], own.text, field.items.size() == 3 ? &field.items[2] : nullptr);
    }
  }

  void add_several(const Literal& type, const std::string& heading, const Literal& shape) {
    constexpr std::size_t most_fields = 1'000'000;
    require(shape.items.size() <= 1);
    if (shape.kind == Literal::Kind::tuple && shape.items.empty()) return add(type, heading);
    const std::string& text = (shape.items.empty() ? shape : shape.items[0]).text;
    const std::size_t count = parse_count(fmt::format("{}: the size of a field", name_), text, 1, most_fields);
    for (std::size_t k = 1; k <= count; ++k) {
      const std::size_t before = fields.size();
      add(type, fmt::format("{:.60}{}", heading, k));
      require(fields.size() > before && fields.size() <= most_fields);
    }
  }

  [[nodiscard]] CellType type_named(std::string_view text) const {
    const std::string_view code = text.substr(text.find_first_of("<>=|") == 0 ? 1 : 0);
    for (CellType type : number_types) {
      type.big_endian = text.starts_with('>');
      if (is_among(type.names, code)) return type;
    }
    if (code.starts_with("M8") || code.starts_with("m8")) return {"", 8, nullptr};
    if (code.find_first_of("SUV") != 0)
      refuse("{}: the array's type is {}; it must be of real numbers", name_, quote(text));
    const std::size_t length = parse_count(fmt::format("{}: the size of a text", name_), code.substr(1), 0, 1 << 30);
    return {"", code[0] == 'U' ? 4 * length : length, nullptr};
  }

  void require(bool sound) const {
    if (!sound) refuse("{}: the .npy header has a broken 'descr'", name_);
  }

  std::string_view name_;
};

const Literal& entry(const Literal& header, std::string_view key, std::string_view name) {
  const Literal* value = header.find(key);
  if (value == nullptr) refuse("{}: the .npy header has no '{}'", name, key);
  return *value;
}

std::vector<std::size_t> shape_of(const Literal& header, std::string_view name) {
  const Literal& sides = entry(header, "shape", name);
  if (sides.kind != Literal::Kind::tuple) refuse("{}: the .npy header has a broken shape", name);
  std::vector<std::size_t> shape;
  shape.reserve(sides.items.size());
  for (const Literal& side : sides.items)
    shape.push_back(parse_count(fmt::format("{}: a side of the array", name), side.text, 1, longest_side));
  return shape;
}

/// Removes the header from the bytes, which leaves the data.
Literal take_header(std::string_view& bytes, std::string_view name) {
  if (bytes.size() < 12 || !bytes.starts_with(npy_magic)) refuse("{}: the .npy file is cut short in its header", name);
  const int version = static_cast<unsigned char>(bytes[6]);
  if (version < 1 || version > 3) refuse("{}: the .npy version is {}; it must be 1, 2 or 3", name, version);
  const std::size_t start = version == 1 ? 10 : 12;
  const auto length = static_cast<std::size_t>(version == 1 ? read_cell<std::uint16_t>(&bytes[8], false)
                                                            : read_cell<std::uint32_t>(&bytes[8], false));
  if (bytes.size() - start < length) refuse("{}: the .npy file is cut short in its header", name);
  const std::string_view header = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return parse_literal(header, fmt::format("{}: the .npy header", name));
}

/// The fields that hold coordinates, in their order.
std::vector<Element::Field> coordinates_of(const Element& element, const Expected& expected, std::string_view name,
                                           std::vector<std::string>& notes) {
  std::vector<Column> columns;
  columns.reserve(element.fields.size());
  for (const Element::Field& field : element.fields) columns.push_back({field.heading, field.type.read == nullptr});
  std::vector<Element::Field> chosen;
  for (const std::size_t column : coordinate_columns(columns, expected, name, notes))
    chosen.push_back(element.fields[column]);
  if (chosen.empty() || std::ranges::any_of(chosen, [](const auto& field) { return field.type.read == nullptr; }))
    refuse("{}: the array's type is one of text or dates; it must be of real numbers", name);
  return chosen;
}

}  // namespace

Table parse_npy(std::string_view bytes, std::string_view name, const Expected& expected) {
  const Literal header = take_header(bytes, name);
  const Element element(entry(header, "descr", name), name);
  const std::vector<std::size_t> shape = shape_of(header, name);
  Table table;
  const std::vector<Element::Field> fields =
      coordinates_of(element, {.size = expected.size, .names = expected.names}, name, table.notes);

  // The fields of a record are the columns, so records come in a list.
  const bool records = element.fields.size() > 1;
  if (shape.size() + (records ? 1 : 0) > 2)
    refuse("{}: the array has {} dimensions; it must have one or two", name, shape.size() + (records ? 1 : 0));
  table.rows = shape.size() == 2 ? shape[0] : 1;
  std::size_t across = shape.empty() ? 1 : shape.back();
  const bool named = !fields[0].heading.empty();
  if (shape.size() == 1 && (records || named || expected.columns() == 1)) std::swap(table.rows, across);
  table.columns = across * fields.size();
  const double needed =
      static_cast<double>(table.rows) * static_cast<double>(across) * static_cast<double>(element.size);
  if (needed != static_cast<double>(bytes.size()))
    refuse("{}: the array has {} bytes of data; its shape needs {:.0f}", name, bytes.size(), needed);

  const std::string& order = entry(header, "fortran_order", name).text;
  if (order != "True" && order != "False") refuse("{}: the .npy header has a broken 'fortran_order'", name);
  const bool by_columns = order == "True";
  table.cells.reserve(table.rows * table.columns);
  for (std::size_t row = 0; row < table.rows; ++row) {
    for (std::size_t column = 0; column < across; ++column) {
      const char* start = &bytes[(by_columns ? column * table.rows + row : row * across + column) * element.size];
      for (const auto& [heading, type, offset] : fields)
        table.cells.push_back(type.read(start + offset, type.big_endian));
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
