// Preloaded into a program, this makes its file operations fail as a bad disk or a network file system would. It acts
// only on what lies in the folder FAULT_FOLDER, and writes the name of each such call and its file to FAULT_LOG.
//
// FAULT_AT numbers the call, from 1, and FAULT says what happens to it:
//   error        it fails with EIO
//   full         it fails with ENOSPC, as does every later one
//   short        a read finds a false end; a write takes half of its bytes, and the next fails
//   interrupted  a call that can block fails with EINTR
// These two need no number:
//   no-locks     flock is not implemented, as on Lustre
//   smb          a locked file can be read and written only through the descriptor that locked it
#include <dirent.h>
#include <dlfcn.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>
#include <string>

namespace {

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string path_of(int descriptor) {
  std::array<char, 4096> path{};
  const ssize_t size = readlink(("/proc/self/fd/" + std::to_string(descriptor)).c_str(), path.data(), path.size());
  return size < 0 ? "" : std::string(path.data(), size);
}

class Faults {
 public:
  /// Whether this call is to fail, in which case errno says why. An errno of 0 means that it comes up short.
  bool strike(const std::string& call, const std::string& path, int descriptor = -1) {
    if (folder_.empty() || !path.starts_with(folder_)) return false;
    const std::scoped_lock lock(mutex_);
    const bool moves_bytes = call == "read" || call == "pread" || call == "write";
    // Closing fails only to report writes that had not reached the disk.
    if (call == "write") unsynced_.insert(descriptor);
    if (call == "fsync") unsynced_.erase(descriptor);
    if (call == "close" && unsynced_.erase(descriptor) == 0) return false;
    if (call == "flock") locked_ = {path, descriptor};
    const std::string line = call + ' ' + path + '\n';
    if (log_ != nullptr) syscall(SYS_write, fileno(log_), line.data(), line.size());

    ++calls_;
    if (kind_ == "no-locks") return call == "flock" && fail(ENOSYS);
    if (kind_ == "smb") return moves_bytes && path == locked_.first && descriptor != locked_.second && fail(EACCES);
    if (kind_ == "full") return calls_ >= at_ && fail(ENOSPC);
    if (kind_ == "short" && calls_ == at_ + 1) return call == "write" && fail(EIO);
    if (calls_ != at_) return false;
    if (kind_ == "short") return moves_bytes && fail(0);
    if (kind_ == "interrupted")
      return (moves_bytes || call == "open" || call == "flock" || call == "fsync") && fail(EINTR);
    return kind_ == "error" && fail(EIO);
  }

 private:
  static bool fail(int error) {
    errno = error;
    return true;
  }

  std::mutex mutex_;
  std::string folder_ = setting("FAULT_FOLDER");
  std::string kind_ = setting("FAULT");
  long at_ = std::strtol(setting("FAULT_AT").c_str(), nullptr, 10);
  std::FILE* log_ = std::fopen(setting("FAULT_LOG").c_str(), "ae");
  long calls_ = 0;
  std::set<int> unsynced_;
  std::pair<std::string, int> locked_;
};

/// Null until the library has been set up, and never destroyed, as files are used before and after main.
Faults* const faults = new Faults;

bool strike(const char* call, const char* path) { return faults != nullptr && faults->strike(call, path); }
bool strike(const char* call, int descriptor) {
  return faults != nullptr && faults->strike(call, path_of(descriptor), descriptor);
}

template <class Result, class... Arguments>
Result real(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

/// For a call whose first argument is its path or its descriptor, and that returns -1 on failure.
template <class Subject, class... Rest>
int checked(const char* name, Subject subject, Rest... rest) {
  return strike(name, subject) ? -1 : real<int>(name, subject, rest...);
}

}  // namespace

// Each takes the place of the C library's function that its label names.
#pragma GCC visibility push(default)
extern "C" {
int failing_open(const char* path, int flags, unsigned mode) __asm__("open");
int failing_stat(const char* path, void* status) __asm__("stat");
int failing_fstat(int descriptor, void* status) __asm__("fstat");
int failing_fsync(int descriptor) __asm__("fsync");
int failing_flock(int descriptor, int operation) __asm__("flock");
int failing_rename(const char* from, const char* to) __asm__("rename");
int failing_mkdir(const char* path, unsigned mode) __asm__("mkdir");
int failing_close(int descriptor) __asm__("close");
ssize_t failing_read(int descriptor, void* bytes, size_t count) __asm__("read");
ssize_t failing_pread(int descriptor, void* bytes, size_t count, off_t place) __asm__("pread");
ssize_t failing_write(int descriptor, const void* bytes, size_t count) __asm__("write");
DIR* failing_opendir(const char* path) __asm__("opendir");
dirent* failing_readdir(DIR* listing) __asm__("readdir");
char* failing_realpath(const char* path, char* resolved) __asm__("realpath");
}
#pragma GCC visibility pop

int failing_open(const char* path, int flags, unsigned mode) { return checked("open", path, flags, mode); }
int failing_stat(const char* path, void* status) { return checked("stat", path, status); }
int failing_fstat(int descriptor, void* status) { return checked("fstat", descriptor, status); }
int failing_fsync(int descriptor) { return checked("fsync", descriptor); }
int failing_flock(int descriptor, int operation) { return checked("flock", descriptor, operation); }
int failing_rename(const char* from, const char* to) { return checked("rename", from, to); }
int failing_mkdir(const char* path, unsigned mode) { return checked("mkdir", path, mode); }
int failing_close(int descriptor) { return checked("close", descriptor); }

ssize_t failing_read(int descriptor, void* bytes, size_t count) {
  if (strike("read", descriptor)) return errno == 0 ? 0 : -1;
  return real<ssize_t>("read", descriptor, bytes, count);
}

ssize_t failing_pread(int descriptor, void* bytes, size_t count, off_t place) {
  if (strike("pread", descriptor)) return errno == 0 ? 0 : -1;
  return real<ssize_t>("pread", descriptor, bytes, count, place);
}

ssize_t failing_write(int descriptor, const void* bytes, size_t count) {
  if (!strike("write", descriptor)) return real<ssize_t>("write", descriptor, bytes, count);
  return errno == 0 ? real<ssize_t>("write", descriptor, bytes, count / 2) : -1;
}

DIR* failing_opendir(const char* path) { return strike("opendir", path) ? nullptr : real<DIR*>("opendir", path); }

dirent* failing_readdir(DIR* listing) {
  return strike("readdir", dirfd(listing)) ? nullptr : real<dirent*>("readdir", listing);
}

char* failing_realpath(const char* path, char* resolved) {
  return strike("realpath", path) ? nullptr : real<char*>("realpath", path, resolved);
}
