// Writing JSON.
#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <utility>

namespace blastopt::detail {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// One line. Text that is not UTF-8 is mended rather than refused.
inline std::string to_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

/// Gives `write` the same text, without the end of the line, in pieces of a modest size.
template <class Write>
void write_in_pieces(const Json& json, const Write& write) {
  constexpr std::ptrdiff_t numbers_in_a_piece = 4096;
  const auto inside = [](const Json& items) {
    const std::string line = to_text(items);
    return line.substr(1, line.size() - 3);
  };
  if (!json.is_structured()) return write(inside(Json::array({json})));
  write(json.is_object() ? "{" : "[");
  for (auto item = json.begin(); item != json.end();) {
    if (item != json.begin()) write(",");
    if (json.is_object()) write(inside(Json::array({item.key()})) + ':');
    if (json.is_array() && item->is_number()) {
      const auto first = std::exchange(item, item + std::min(numbers_in_a_piece, json.end() - item));
      write(inside(Json(first, item)));
    } else {
      write_in_pieces(*item++, write);
    }
  }
  write(json.is_object() ? "}" : "]");
}

}  // namespace blastopt::detail
