// Text files as editors save them.
#pragma once

#include <string>
#include <string_view>

namespace blastopt::detail {

/// Text as UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with any. `name` is for messages. UTF-8 is
/// decoded where it lies. Typographic signs, spaces and digits become plain ones.
std::string decode_text(std::string bytes, std::string_view name);

}  // namespace blastopt::detail
