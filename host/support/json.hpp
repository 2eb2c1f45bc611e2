// Writing JSON.
#pragma once

#include <nlohmann/json.hpp>

#include <optional>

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

}  // namespace blastopt::detail
