// A shell command that we talk to in lines.
#pragma once

#include <poll.h>
#include <sys/types.h>

#include <string>

namespace blastopt::detail {

class Process {
 public:
  explicit Process(const std::string& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Kills whatever is left of it, children included.
  ~Process();

  /// Neither blocks. `exchange` returns false once the program has closed its output.
  void send(const std::string& text) { unsent_ += text; }
  bool exchange();
  std::string received;

  /// What to wait on before the next exchange.
  [[nodiscard]] pollfd waiting_to_read() const { return {output_, POLLIN, 0}; }
  [[nodiscard]] pollfd waiting_to_write() const { return {unsent_.empty() ? -1 : input_, POLLOUT, 0}; }

  void close_input();
  /// How it ended, in words; empty if it is still running after so many seconds.
  std::string fate(double patience) const;

 private:
  pid_t pid_ = 0;
  int input_ = -1;
  int output_ = -1;
  std::string unsent_;
};

}  // namespace blastopt::detail
