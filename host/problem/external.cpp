#include "host/problem/external.hpp"

#include <algorithm>
#include <chrono>
#include <deque>

#include "host/support/errors.hpp"
#include "host/support/process.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t longest_answer = 4096;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

/// Each copy has one point at a time, so slow points hold up nobody else, and a time-out is a point's own.
class Team {
 public:
  Team(std::string command, std::size_t size, double timeout)
      : command_(std::move(command)), size_(size), timeout_(timeout) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// The idle get a moment to finish their own files.
  ~Team() {
    for (Worker& worker : workers_) worker.process.close_input();
    const Clock::time_point start = Clock::now();
    for (const Worker& worker : workers_) {
      if (!worker.point) worker.process.fate(2 - seconds_since(start));
    }
  }

  void evaluate(std::span<const double> rows, std::span<double> values, const Abandon& abandon) {
    const std::size_t dimension = rows.size() / values.size();
    while (workers_.size() < std::min(size_, values.size())) workers_.emplace_back(command_);
    std::size_t next = 0;
    for (std::size_t answered = 0; answered < values.size() && !abandon();) {
      std::vector<pollfd> waits;
      for (Worker& worker : workers_) {
        if (!worker.point && next < values.size()) {
          assign(worker, next, rows.subspan(next * dimension, dimension));
          ++next;
        }
        if (worker.point)
          waits.insert(waits.end(), {worker.process.waiting_to_read(), worker.process.waiting_to_write()});
      }
      poll(waits.data(), waits.size(), 50);
      for (Worker& worker : workers_) {
        if (worker.point && collect(worker, values)) ++answered;
      }
    }
  }

 private:
  struct Worker {
    explicit Worker(const std::string& command) : process(command) {}
    Process process;
    std::optional<std::size_t> point;
    std::string question;
    Clock::time_point asked;
  };

  [[noreturn]] void fail(const Worker& worker, std::string_view what, std::string_view advice = "") const {
    throw std::runtime_error(
        fmt::format("the command {} {} at the point {}{}", quote(command_), what, quote(worker.question), advice));
  }

  void refuse_extra_output(const Worker& worker) const {
    const std::string_view extra = trim(worker.process.received);
    if (!extra.empty())
      fail(worker, fmt::format("printed {} after its value", quote(extra)), "; it must print one line for each point");
  }

  void assign(Worker& worker, std::size_t point, std::span<const double> x) const {
    if (!worker.question.empty()) {
      worker.process.exchange();
      refuse_extra_output(worker);
    }
    worker.point = point;
    worker.question = fmt::format("{}", fmt::join(x, " "));
    worker.asked = Clock::now();
    worker.process.send(worker.question + '\n');
  }

  bool collect(Worker& worker, std::span<double> values) const {
    const bool open = worker.process.exchange();
    std::string& text = worker.process.received;
    text.erase(0, text.find_first_not_of(" \t\r\n"));
    const std::size_t end = text.find('\n');
    if (end == std::string::npos && text.size() <= longest_answer) {
      if (!open) {
        const std::string fate = worker.process.fate(0.5);
        fail(worker, fate.empty() ? "closed its output" : fate, "; it must answer every line until its input ends");
      }
      if (seconds_since(worker.asked) < timeout_) return false;
      fail(worker, fmt::format("timed out after {} s", timeout_),
           "; it must flush each answer, or be given a longer --timeout");
    }
    std::string line(trim(std::string_view(text).substr(0, end)));
    const std::string printed = quote(line);
    std::ranges::replace(line, 'D', 'e');  // Fortran's exponent.
    const std::optional<double> value = to_number(line);
    if (!value || end == std::string::npos)
      fail(worker, fmt::format("printed {}", printed), "; it must print one number on a line");
    text.erase(0, end + 1);
    refuse_extra_output(worker);
    values[worker.point.value_or(0)] = *value;
    worker.point.reset();
    return true;
  }

  std::string command_;
  std::size_t size_;
  double timeout_;
  std::deque<Worker> workers_;
};

}  // namespace

BatchFunction external_program(const std::string& command, std::size_t workers, double timeout) {
  if (trim(command).empty()) refuse("the command is empty");
  if (!(timeout > 0)) refuse("the time-out is {}; it must be above 0 seconds", timeout);
  return [team = std::make_shared<Team>(command, workers, timeout)](std::span<const double> rows,
                                                                    std::span<double> values, const Abandon& abandon) {
    team->evaluate(rows, values, abandon);
  };
}

}  // namespace blastopt::detail
