#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

namespace blastopt::cli {
namespace {

std::atomic<bool> interrupt_flag{false};

void to_standard_error(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }
}

void complain(const char* message) noexcept { static_cast<void>(std::fprintf(stderr, "blastopt: %s\n", message)); }

std::string align(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k + 1 < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      text += k + 1 < row.size() ? fmt::format("{:{}}  ", row[k], widths[k]) : row[k];
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::function<bool()> catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_flag = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return [] { return interrupt_flag.load(std::memory_order_relaxed); };
}

ProgressBar::ProgressBar() : visible_(isatty(STDERR_FILENO) != 0) {}

void ProgressBar::draw(double share, std::string_view note) {
  constexpr std::size_t cells = 20;
  const Clock::time_point now = Clock::now();
  next_ = now + std::chrono::milliseconds(100);
  share = std::clamp(share, 0.0, 1.0);
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  std::string line = fmt::format("[{:{}}] {:3.0f}%  {}", std::string(static_cast<std::size_t>(share * cells), '#'),
                                 cells, 100 * share, note);
  if (elapsed > 0.5 && share > 0) line += fmt::format("  {:.0f} s left", elapsed * (1 - share) / share);
  to_standard_error("\r" + line.substr(0, terminal_width() - 1) + "\033[K");
  drawn_ = true;
}

void ProgressBar::erase() {
  if (drawn_) to_standard_error("\r\033[K");
  drawn_ = false;
}

}  // namespace blastopt::cli
