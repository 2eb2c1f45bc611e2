// Text files as editors save them.
#pragma once

#include <string>
#include <string_view>

namespace blastopt::detail {

/// Text as UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with any. `name` is for messages.
std::string decode_text(std::string_view bytes, std::string_view name);

}  // namespace blastopt::detail
