// What to tell a user who gives a name that does not exist.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace blastopt::detail {

/// Says that a `kind` of name is unknown. It suggests a valid one only if that is spelt nearly alike, or means what
/// another library means by the name.
std::string suggestion_for(std::string_view kind, std::string_view name, const std::vector<std::string_view>& valid);

}  // namespace blastopt::detail
