#include "host/support/packages.hpp"

#include <chrono>
#include <cstdlib>
#include <mutex>

#include "host/support/process.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

std::mutex folders_lock;
std::optional<std::vector<std::string>> known_folders;

/// An interpreter that is absent, fails or stalls has none.
void add_folders_of(const std::string& python, std::vector<std::string>& folders) {
  Process process("exec 2>/dev/null; exec", {python, "-c", "import sys; print(*sys.path[1:], sep='\\n')"},
                  Process::Output::pipe);
  process.close_input();
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (!process.ended() && std::chrono::steady_clock::now() < deadline) {
    std::array<pollfd, 3> waits = process.waits();
    poll(waits.data(), waits.size(), 100);
    process.exchange();
  }
  if (process.exit_status() != 0) return;
  for (const std::string_view line : split(process.received, '\n')) {
    if (!line.empty()) folders.emplace_back(line);
  }
}

}  // namespace

std::vector<std::string> package_folders() {
  const std::scoped_lock lock(folders_lock);
  if (known_folders) return *known_folders;
  std::vector<std::string> folders;
  const char* named = std::getenv("BLASTOPT_PYTHON");
  add_folders_of(named != nullptr ? named : "python3", folders);
#ifdef BLASTOPT_CHECKOUT_PYTHON
  if (named == nullptr) add_folders_of(BLASTOPT_CHECKOUT_PYTHON, folders);
#endif
  known_folders = folders;
  return folders;
}

void set_package_folders(std::vector<std::string> folders) {
  const std::scoped_lock lock(folders_lock);
  known_folders = std::move(folders);
}

}  // namespace blastopt::detail
