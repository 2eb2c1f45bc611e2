// Whole files, in and out.
#pragma once

#include <string>
#include <string_view>

namespace blastopt::detail {

/// `-` is standard input.
std::string read_file(const std::string& path);

/// Replaces a file in one step, so that a kill or a full disk leaves the old one whole.
void write_file(const std::string& path, std::string_view bytes);

/// With its parents, if it is not there.
void make_folder(const std::string& path);

/// Text as UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with any. `name` is for messages.
std::string decode_text(std::string_view bytes, std::string_view name);

}  // namespace blastopt::detail
