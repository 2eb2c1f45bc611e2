#include "host/files/file.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <optional>
#include <random>
#include <utility>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

/// Makes a system call again if a signal interrupted it.
template <class Call>
auto retried(const Call& call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return result;
  }
}

/// A wrong path is bad input. Any other failure is the machine's.
[[noreturn]] void fail_on_path(int error, std::string_view verb, const std::string& path) {
  constexpr std::array mistakes = {ENOENT, ENOTDIR, EISDIR, EEXIST, EACCES, EPERM, EROFS, ELOOP, ENAMETOOLONG, EINVAL};
  if (std::ranges::count(mistakes, error) > 0) refuse("cannot {} {}: {}", verb, quote(path), std::strerror(error));
  throw FileError(error, verb, path);
}

int flags_for(File::Mode mode) {
  switch (mode) {
    case File::Mode::read:
      return O_RDONLY;
    case File::Mode::append:
      return O_RDWR | O_APPEND | O_CREAT;
    case File::Mode::create:
      return O_WRONLY | O_CREAT | O_EXCL;
    default:
      return O_WRONLY;
  }
}

/// Nothing if it is not there.
std::optional<struct stat> status_of(const std::string& path) {
  struct stat status {};
  if (retried([&] { return stat(path.c_str(), &status); }) == 0) return status;
  if (errno == ENOENT || errno == ENOTDIR) return std::nullopt;
  throw FileError(errno, "look for", path);
}

struct stat status_of(int descriptor, const std::string& name) {
  struct stat status {};
  if (retried([&] { return fstat(descriptor, &status); }) != 0) throw FileError(errno, "read", name);
  return status;
}

[[noreturn]] void fail_as_cut_short(const std::string& name) { throw FileError(EIO, "read all of", name); }

std::string read_to_end(int descriptor, const std::string& name) {
  // The bytes, and what is parsed from them.
  const auto require_room = [&](std::uint64_t size) {
    require_memory(2 * static_cast<double>(size), "reading " + quote(name));
  };
  const struct stat status = status_of(descriptor, name);
  require_room(static_cast<std::uint64_t>(status.st_size));
  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 1 << 16> chunk{};
  while (const ssize_t count = retried([&] { return read(descriptor, chunk.data(), chunk.size()); })) {
    if (count < 0) fail_on_path(errno, "read", name);
    bytes.append(chunk.data(), static_cast<std::size_t>(count));
    require_room(bytes.size());
  }
  if (S_ISREG(status.st_mode) && lseek(descriptor, 0, SEEK_CUR) < status.st_size) fail_as_cut_short(name);
  return bytes;
}

/// A rename outlasts a power cut only once its folder has reached the disk. Some file systems cannot be asked for that,
/// and a folder may allow writing without reading.
void sync_folder_of(const std::string& path) {
  const std::string folder = (std::filesystem::path(path).parent_path() / ".").string();
  const int descriptor = retried([&] { return open(folder.c_str(), O_RDONLY | O_CLOEXEC); });
  const int error = descriptor < 0 || retried([&] { return fsync(descriptor); }) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  if (error != 0 && error != EINVAL && error != ENOTSUP && error != EACCES) throw FileError(error, "write", path);
}

/// A new file beside another, which it may then replace. Otherwise it is removed.
class Draft {
 public:
  /// A link must go on pointing to its file, so that file is what is replaced.
  Draft(const std::string& path, bool exists)
      : path_(path),
        target_(exists ? real_path(path) : path),
        own_path_(fmt::format("{}.{:08x}.part", target_, std::random_device{}())),
        file_(own_path_, File::Mode::create, path) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (!own_path_.empty()) unlink(own_path_.c_str());
  }

  void replace_with(std::string_view bytes) {
    file_.copy_permissions_of(target_);
    file_.write(bytes);
    file_.sync();
    file_.close();
    if (std::rename(own_path_.c_str(), target_.c_str()) != 0) throw FileError(errno, "write", path_);
    own_path_.clear();
    sync_folder_of(target_);
  }

 private:
  std::string path_;
  std::string target_;
  std::string own_path_;
  File file_;
};

}  // namespace

FileError::FileError(int error, std::string_view verb, const std::string& path)
    : std::system_error(error, std::generic_category(), fmt::format("cannot {} {}", verb, quote(path))) {}

File::File(const std::string& path, Mode mode, const std::string& name)
    : name_(name.empty() ? path : name),
      descriptor_(retried([&] { return open(path.c_str(), flags_for(mode) | O_CLOEXEC, 0666); })) {
  if (descriptor_ >= 0) return;
  if (mode == Mode::read) fail_on_path(errno, "read", name_);
  throw FileError(errno, "write", name_);
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t File::size() const { return static_cast<std::uint64_t>(status_of(descriptor_, name_).st_size); }

std::string File::read_at(std::uint64_t place, std::size_t count) const {
  std::string bytes(count, '\0');
  for (std::size_t done = 0; done < count;) {
    const ssize_t got =
        retried([&] { return pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(place + done)); });
    if (got < 0) throw FileError(errno, "read", name_);
    if (got == 0) fail_as_cut_short(name_);
    done += static_cast<std::size_t>(got);
  }
  return bytes;
}

std::string File::read_rest() const { return read_to_end(descriptor_, name_); }

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = retried([&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
    if (written <= 0) throw FileError(written < 0 ? errno : EIO, "write", name_);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::sync() const {
  if (retried([&] { return fsync(descriptor_); }) != 0) throw FileError(errno, "write", name_);
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw FileError(errno, "write", name_);
}

File::Lock File::try_lock() const {
  if (retried([&] { return flock(descriptor_, LOCK_EX | LOCK_NB); }) == 0) return Lock::taken;
  if (errno == EWOULDBLOCK) return Lock::held_by_another;
  // Lustre without its flock option, and NFS without its lock daemon.
  if (errno == ENOSYS || errno == ENOTSUP || errno == ENOLCK) return Lock::unsupported;
  throw FileError(errno, "lock", name_);
}

void File::copy_permissions_of(const std::string& other) const {
  // A file system that has no permissions refuses, which does no harm.
  if (const auto status = status_of(other)) static_cast<void>(fchmod(descriptor_, status->st_mode & 07777));
}

bool path_exists(const std::string& path) { return status_of(path).has_value(); }

bool is_folder(const std::string& path) {
  const auto status = status_of(path);
  return status && S_ISDIR(status->st_mode);
}

std::string real_path(const std::string& path) {
  std::error_code error;
  std::filesystem::path real = std::filesystem::absolute(path, error);
  if (!error) real = std::filesystem::weakly_canonical(real, error);
  if (error) throw FileError(error.value(), "look for", path);
  return real.string();
}

std::vector<std::string> names_in(const std::string& folder) {
  const auto close_folder = [](DIR* opened) { closedir(opened); };
  const std::unique_ptr<DIR, decltype(close_folder)> listing(opendir(folder.c_str()));
  if (!listing) throw FileError(errno, "list", folder);
  std::vector<std::string> names;
  for (;;) {
    errno = 0;
    const dirent* entry = readdir(listing.get());
    if (entry == nullptr) break;
    names.emplace_back(entry->d_name);
  }
  if (errno != 0) throw FileError(errno, "list", folder);
  std::ranges::sort(names);
  return names;
}

void make_folder(const std::string& path) {
  if (is_folder(path)) return;
  const std::string parent = std::filesystem::path(path).parent_path().string();
  if (!parent.empty() && parent != path) make_folder(parent);
  if (mkdir(path.c_str(), 0777) == 0) return;
  const int error = errno;
  // Another shard of the same sweep may have just made it.
  if (error != EEXIST || !is_folder(path)) fail_on_path(error, "make the folder", path);
}

std::string read_file(const std::string& path) {
  return path == "-" ? read_to_end(STDIN_FILENO, path) : File(path, File::Mode::read).read_rest();
}

void write_file(const std::string& path, std::string_view bytes) {
  const auto status = status_of(path);
  if (!status || S_ISREG(status->st_mode)) return Draft(path, status.has_value()).replace_with(bytes);
  File device(path, File::Mode::device);  // It cannot be replaced, and nor can a pipe.
  device.write(bytes);
  device.close();
}

void require_writable(const std::string& path) {
  const auto status = status_of(path);
  if (status && S_ISDIR(status->st_mode)) throw FileError(EISDIR, "write", path);
  if (!status || S_ISREG(status->st_mode)) const Draft unused(path, status.has_value());
}

}  // namespace blastopt::detail
