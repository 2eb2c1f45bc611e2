#include "host/support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>

namespace blastopt::detail {
namespace {

using Ends = std::array<int, 2>;

Ends open_pipe() {
  Ends ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot start the command");
  return ends;
}

/// Most programs hold their output back unless it goes to a terminal, and would leave us waiting for ever.
Ends open_terminal_or_pipe() {
  const int ours = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
  const bool ready = ours >= 0 && grantpt(ours) == 0 && unlockpt(ours) == 0;
  const int theirs = ready ? open(ptsname(ours), O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
  if (theirs < 0) {
    close(ours);
    return open_pipe();
  }
  termios mode{};
  tcgetattr(theirs, &mode);
  cfmakeraw(&mode);
  tcsetattr(theirs, TCSANOW, &mode);
  return {ours, theirs};
}

/// In a process group of its own: Ctrl-C is ours to handle, and a kill should reach its children.
int spawn(pid_t& pid, std::string command, int input, int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
  std::string shell = "/bin/sh";
  std::string flag = "-c";
  const std::array<char*, 4> words = {shell.data(), flag.data(), command.data(), nullptr};
  const int error = posix_spawn(&pid, shell.c_str(), &actions, &attributes, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error;
}

}  // namespace

Process::Process(const std::string& command) {
  const auto [their_input, our_input] = open_pipe();
  const auto [our_output, their_output] = open_terminal_or_pipe();
  const int error = spawn(pid_, command, their_input, their_output);
  close(their_input);
  close(their_output);
  input_ = our_input;
  output_ = our_output;
  for (const int end : {input_, output_}) error == 0 ? fcntl(end, F_SETFL, O_NONBLOCK) : close(end);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start the command");
}

Process::~Process() {
  kill(-pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
  close_input();
  close(output_);
}

void Process::close_input() {
  if (input_ >= 0) close(input_);
  input_ = -1;
}

bool Process::exchange() {
  if (!unsent_.empty()) {
    const ssize_t written = write(input_, unsent_.data(), unsent_.size());
    // A program that has stopped reading shows by its exit or its silence.
    if (written >= 0 || errno != EAGAIN) unsent_.erase(0, static_cast<std::size_t>(written));
  }
  std::array<char, 4096> chunk{};
  const ssize_t count = read(output_, chunk.data(), chunk.size());
  if (count > 0) received.append(chunk.data(), static_cast<std::size_t>(count));
  return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

std::string Process::fate(double patience) const {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(patience);
  for (;;) {
    // It is left to be reaped, so that its number cannot go to another process before the destructor's kill.
    siginfo_t end{};
    waitid(P_PID, static_cast<id_t>(pid_), &end, WEXITED | WNOHANG | WNOWAIT);
    if (end.si_pid != 0 && end.si_code == CLD_EXITED) return fmt::format("exited with status {}", end.si_status);
    if (end.si_pid != 0) return fmt::format("was killed by signal {} ({})", end.si_status, strsignal(end.si_status));
    if (std::chrono::steady_clock::now() >= deadline) return "";
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace blastopt::detail
