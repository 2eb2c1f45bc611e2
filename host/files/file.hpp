// Every read, write, lock and rename goes through here, and each either does all that it says or throws. In particular
// a failure is never taken for the end of a file, or for a file that is not there.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace blastopt::detail {

/// The machine's fault, not the input's: the same call may succeed later.
class FileError : public std::system_error {
 public:
  /// The message is "cannot VERB 'PATH': CAUSE".
  FileError(int error, std::string_view verb, const std::string& path);
};

/// An open file. It uses one descriptor for everything, as SMB refuses I/O through any other once the file is locked.
class File {
 public:
  enum class Mode : std::uint8_t {
    read,    ///< It must exist, or it is refused as bad input.
    append,  ///< It may be read too, and is made if it is not there.
    create,  ///< It must not exist.
    device   ///< For writing, as it is.
  };
  enum class Lock : std::uint8_t { taken, held_by_another, unsupported };

  /// Messages call it `name`, if that is not its path.
  File(const std::string& path, Mode mode, const std::string& name = "");
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] std::uint64_t size() const;
  /// Exactly so many bytes.
  [[nodiscard]] std::string read_at(std::uint64_t place, std::size_t count) const;
  /// Up to the end, also of a pipe.
  [[nodiscard]] std::string read_rest() const;

  /// Each write reaches the system at once, so a kill loses nothing that was written.
  void write(std::string_view bytes) const;
  /// Waits until it has reached the disk.
  void sync() const;
  /// A network file system may report a failed write only here.
  void close();

  /// The lock goes with this process, however that ends.
  [[nodiscard]] Lock try_lock() const;
  void copy_permissions_of(const std::string& other) const;

 private:
  std::string name_;
  int descriptor_;
};

bool path_exists(const std::string& path);
bool is_folder(const std::string& path);
/// Absolute, and with links followed as far as it exists.
std::string real_path(const std::string& path);
/// The names in a folder, in order.
std::vector<std::string> names_in(const std::string& folder);
/// With its parents, if it is not there.
void make_folder(const std::string& path);

/// `-` is standard input.
std::string read_file(const std::string& path);

/// Replaces a file in one step, so that a kill or a full disk leaves the old one whole.
void write_file(const std::string& path, std::string_view bytes);
/// Throws if write_file could not even begin. It changes nothing.
void require_writable(const std::string& path);

}  // namespace blastopt::detail
