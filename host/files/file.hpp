// Whole files, in and out.
#pragma once

#include <string>
#include <string_view>

namespace blastopt::detail {

/// `-` is standard input.
std::string read_file(const std::string& path);

/// Replaces a file in one step, so that a kill or a full disk leaves the old one whole.
void write_file(const std::string& path, std::string_view bytes);

/// A file that only grows. Each write reaches the system at once, so a kill loses nothing that was written.
class AppendFile {
 public:
  explicit AppendFile(std::string path);
  AppendFile(const AppendFile&) = delete;
  AppendFile& operator=(const AppendFile&) = delete;
  ~AppendFile();

  /// False if another process has it. The lock goes with this process, however that ends.
  [[nodiscard]] bool try_lock() const;
  void write(std::string_view bytes) const;
  void sync() const;

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  int descriptor_;
};

/// With its parents, if it is not there.
void make_folder(const std::string& path);

/// Text as UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with any. `name` is for messages.
std::string decode_text(std::string_view bytes, std::string_view name);

}  // namespace blastopt::detail
