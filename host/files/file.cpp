#include "host/files/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <system_error>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

struct Close {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Close>;

void append_utf8(std::string& text, std::uint32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<std::uint32_t, 4> lead = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead.at(more) | (code >> (6 * more)));
  for (int k = more - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3F));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian, std::string_view name) {
  if (bytes.size() % width != 0) refuse("{}: the UTF-{} text ends in the middle of a character", name, 8 * width);
  std::string text;
  std::uint32_t high_surrogate = 0;
  for (; !bytes.empty(); bytes.remove_prefix(width)) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = code << 8 | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
    }
    if (code >= 0xD800 && code < 0xDC00) {
      high_surrogate = code;
      continue;
    }
    if (code >= 0xDC00 && code < 0xE000) code = 0x10000 + ((high_surrogate & 0x3FF) << 10) + (code & 0x3FF);
    append_utf8(text, code > 0x10FFFF ? 0xFFFD : code);
  }
  return text;
}

std::string to_utf8(std::string_view bytes, std::string_view name) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false, name);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true, name);
  // Without a mark, UTF-16 shows by the zero half of its first character.
  const bool long_enough = bytes.size() >= 2 && bytes.size() % 2 == 0;
  if (bytes.starts_with("\xFF\xFE") || (long_enough && bytes[1] == 0)) return from_wide(bytes, 2, false, name);
  if (bytes.starts_with("\xFE\xFF") || (long_enough && bytes[0] == 0)) return from_wide(bytes, 2, true, name);
  return std::string(bytes);
}

}  // namespace

std::string read_file(const std::string& path) {
  const File opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"));
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) refuse("cannot read {}: {}", quote(path), std::strerror(errno));
  std::error_code unknown_size;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown_size);
  if (!unknown_size) require_memory(3 * static_cast<double>(size), "reading " + quote(path));
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file)) {
    bytes.append(chunk.data(), count);
    require_memory(3 * static_cast<double>(bytes.size()), "reading the input");
  }
  if (std::ferror(file) != 0) refuse("cannot read {}: {}", quote(path), std::strerror(errno));
  return bytes;
}

void write_file(const std::string& path, std::string_view bytes) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  // A device or a pipe cannot be replaced, and a link must go on pointing to its file.
  const bool exists = fs::exists(path, ignored);
  const bool in_place = exists && !fs::is_regular_file(path, ignored);
  const std::string target = exists && !in_place ? fs::canonical(path, ignored).string() : path;
  const std::string draft = in_place ? target : fmt::format("{}.{}.part", target, getpid());
  const File file(std::fopen(draft.c_str(), "wb"));
  bool done =
      file && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() && std::fflush(file.get()) == 0;
  if (done && !in_place) {
    if (exists) fs::permissions(draft, fs::status(target, ignored).permissions(), ignored);
    done = fsync(fileno(file.get())) == 0 && std::rename(draft.c_str(), target.c_str()) == 0;
  }
  if (done) return;
  const int error = errno;
  if (!in_place) fs::remove(draft, ignored);
  throw std::system_error(error, std::generic_category(), "cannot write " + quote(path));
}

AppendFile::AppendFile(std::string path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

AppendFile::~AppendFile() { close(descriptor_); }

// Some cluster file systems have no locks at all, which is no reason to refuse.
bool AppendFile::try_lock() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

void AppendFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0) fail();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void AppendFile::sync() const {
  if (fsync(descriptor_) != 0) fail();
}

void AppendFile::fail() const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot write " + quote(path_));
}

void make_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) refuse("cannot make the folder {}: {}", quote(path), error.message());
}

std::string decode_text(std::string_view bytes, std::string_view name) {
  if (bytes.starts_with("PK\x03\x04")) refuse("{}: this is a zip file, such as .xlsx or .npz; save it as text", name);
  const std::string utf8 = to_utf8(bytes, name);
  std::string_view rest = utf8;
  // Old editors end a file with Ctrl-Z.
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);
  std::string text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    if (rest[0] == '\0') refuse("{}: this is not text: it holds a zero byte", name);
    // Joined files have a byte-order mark at each seam.
    if (rest.starts_with("\xEF\xBB\xBF") && (text.empty() || text.back() == '\n')) {
      rest.remove_prefix(3);
      continue;
    }
    if (!rest.starts_with("\r\n")) text += rest[0] == '\r' ? '\n' : rest[0];
    rest.remove_prefix(1);
  }
  return text;
}

}  // namespace blastopt::detail
