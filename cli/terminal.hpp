// Standard output, the progress bar and Ctrl-C.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace blastopt::cli {

/// To standard output. Throws if it cannot be written.
void print(std::string_view text);

/// One line to standard error.
void complain(const char* message) noexcept;

/// Columns padded to their widest cell.
std::string align(const std::vector<std::vector<std::string>>& rows);

/// From now on Ctrl-C and SIGTERM only make the result say true. A second one ends the program.
std::function<bool()> catch_interrupts();

/// Drawn on standard error if that is a terminal, and erased at the end.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// Whether it is time to draw again.
  [[nodiscard]] bool due() const { return visible_ && Clock::now() >= next_; }
  void draw(double share, std::string_view note);
  void erase();

 private:
  using Clock = std::chrono::steady_clock;
  bool visible_;
  bool drawn_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_ = started_;
};

}  // namespace blastopt::cli
