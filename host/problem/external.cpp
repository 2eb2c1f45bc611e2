#include "host/problem/external.hpp"

#include <chrono>

#include "host/support/errors.hpp"
#include "host/support/process.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto npos = std::string::npos;

constexpr std::size_t longest_value = 4096;
constexpr std::size_t longest_constraint = 64;
constexpr int milliseconds_between_looks = 50;
/// A program's output closes a moment before its end is known.
constexpr double seconds_to_learn_its_fate = 0.5;
/// At the end, idle copies get this long to finish their own files.
constexpr double seconds_to_exit = 2;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

/// The length of the terminal's control sequence at the start of the text (ECMA-48), or npos if it is not all there.
std::size_t control_length(std::string_view text) {
  if (text.size() < 2) return npos;
  if (text[1] == ']') {  // A window's title, which ends with a bell, or with an escape and a backslash.
    const std::size_t end = text.find_first_of("\a\\");
    return end == npos ? npos : end + 1;
  }
  const bool has_parameters = text[1] == '[';
  for (std::size_t at = has_parameters ? 2 : 1; at < text.size(); ++at) {
    if (text[at] >= (has_parameters ? '@' : '0')) return at + 1;
  }
  return npos;
}

/// What a terminal would show, without colours and the like, from its first character that is not blank.
std::string shown_text(std::string_view printed) {
  std::string text;
  while (!printed.empty()) {
    const bool control = printed[0] == '\033';
    if (!control) text += printed[0];
    printed.remove_prefix(control ? std::min(control_length(printed), printed.size()) : 1);
  }
  return text.erase(0, text.find_first_not_of(blanks));
}

/// What became of a point.
struct Answer {
  std::vector<double> numbers{};  ///< The value, and then any constraints.
  std::string fault{};            ///< If there are none: what the program did, and
  std::string rule{};             ///< what it must do.

  [[nodiscard]] bool failed() const { return numbers.empty(); }
};

/// Several have blanks or commas between them. A lone `nan` stands for them all.
Answer numbers_in(std::string_view line, std::size_t count, const std::string& rule) {
  const std::string separators = count > 1 ? std::string(blanks) + ",;" : std::string(blanks);
  std::vector<double> numbers;
  for (std::size_t at = 0; (at = line.find_first_not_of(separators, at)) != npos;) {
    const std::size_t end = line.find_first_of(separators, at);
    const std::optional<double> number = to_printed_number(line.substr(at, end - at));
    if (!number) return {{}, fmt::format("printed {}", quote(trim(line))), rule};
    numbers.push_back(*number);
    at = end;
  }
  if (numbers.size() == 1 && std::isnan(numbers[0])) numbers.resize(count, not_a_number);
  if (numbers.size() == count) return {numbers};
  return {{}, trim(line).empty() ? "printed nothing" : fmt::format("printed {}", quote(trim(line))), rule};
}

/// One copy of the program, or the place for one.
class Copy {
 public:
  explicit Copy(const Program& program) : program_(program) {}

  void ask(std::span<const double> x) {
    question_ = fmt::format("{}", fmt::join(x, " "));
    put_question();
  }

  /// Empty while the program is still at work. It does not block.
  std::optional<Answer> collect() {
    process_->exchange();
    std::optional<Answer> answer = program_.each_point ? last_line() : next_line();
    if (!answer && seconds_since(asked_) >= program_.timeout) {
      answer = {{},
                fmt::format("timed out after {} s", program_.timeout),
                program_.each_point ? "; give it a longer --timeout"
                                    : "; give it a longer --timeout, or see that it reads a line at a time and flushes "
                                      "each answer, for which awk may need -W interactive"};
    }
    if (!answer) return answer;
    // A copy that went wrong after its last answer, and before it read this point, has not failed at this point.
    if (answer->failed() && program_.skip && has_answered_ && ignored_question()) {
      process_.reset();
      put_question();
      return std::nullopt;
    }
    // These are the shell's, for a program that it cannot run or cannot find.
    cannot_start_ = process_->exit_status() == 126 || process_->exit_status() == 127;
    has_answered_ = true;
    if (program_.each_point || answer->failed()) process_.reset();
    return answer;
  }

  [[nodiscard]] const std::string& question() const { return question_; }
  [[nodiscard]] bool cannot_start() const { return cannot_start_; }
  /// Null if it is not running.
  [[nodiscard]] Process* process() const { return process_.get(); }

 private:
  void put_question() {
    asked_ = heard_ = Clock::now();
    if (program_.each_point) {
      const std::vector<std::string_view> words = split(question_, ' ');
      start({words.begin(), words.end()}, Process::Output::pipe);
      return process_->close_input();
    }
    if (process_) process_->exchange();
    if (!process_) start({}, Process::Output::terminal);
    // What it has printed by now is no answer to this point, and must not pass for one.
    withheld_ = !shown_text(process_->received).empty();
    if (!withheld_) process_->send(question_ + '\n');
  }

  void start(const std::vector<std::string>& arguments, Process::Output output) {
    process_ = std::make_unique<Process>(std::string(trim(program_.command)), arguments, output);
    has_answered_ = false;
  }

  [[nodiscard]] bool ignored_question() const { return withheld_ || process_->unread() > question_.size(); }

  std::optional<Answer> last_line() {
    std::string& printed = process_->received;
    if (printed.size() > 2 * longest_answer()) printed.erase(0, printed.size() - longest_answer());
    if (!process_->ended()) return std::nullopt;
    if (process_->exit_status() != 0) return Answer{{}, process_->fate()};
    const std::string shown = shown_text(printed);
    const std::string_view text = trim(shown);
    return numbers_in(text.substr(text.find_last_of("\r\n") + 1), 1 + program_.constraints,
                      "; its last line must be " + wanted());
  }

  std::optional<Answer> next_line() {
    const std::string text = shown_text(process_->received);
    const std::size_t end = text.find('\n');
    const auto extra = [](std::string_view more, std::string_view when) {
      return Answer{{},
                    fmt::format("printed {} {}", quote(trim(more)), when),
                    "; it must print one line for each point, or be run with --each-point"};
    };
    if (!text.empty() && ignored_question()) return extra(text, "unasked");
    if (end != npos) {
      const Answer answer = numbers_in(text.substr(0, end), 1 + program_.constraints, rule_of_a_line());
      if (!answer.failed() && !trim(text.substr(end)).empty()) return extra(text.substr(end), "after its value");
      process_->received.erase(0, process_->received.rfind('\n') + 1);
      return answer;
    }
    if (process_->received.size() > longest_answer()) return Answer{{}, "printed " + quote(text), rule_of_a_line()};
    if (!process_->closed_its_output()) heard_ = Clock::now();
    if (!process_->ended() && seconds_since(heard_) < seconds_to_learn_its_fate) return std::nullopt;
    if (!process_->ended()) return Answer{{}, "closed its output", "; it must answer every line"};
    return Answer{{},
                  process_->fate(),
                  process_->exit_status() == 0 ? "; it must answer every line, or be run with --each-point" : ""};
  }

  [[nodiscard]] std::size_t longest_answer() const { return longest_value + longest_constraint * program_.constraints; }
  [[nodiscard]] std::string wanted() const {
    return program_.constraints == 0 ? "one number"
                                     : fmt::format("its value and {} more numbers", program_.constraints);
  }
  [[nodiscard]] std::string rule_of_a_line() const {
    return fmt::format("; it must print {} on a line, or be run with --each-point", wanted());
  }

  const Program& program_;
  std::unique_ptr<Process> process_;
  std::string question_;
  Clock::time_point asked_;
  Clock::time_point heard_;  ///< When its output was last seen to be open.
  bool withheld_ = false;
  bool has_answered_ = false;  ///< Since it was started.
  bool cannot_start_ = false;
};

/// Each copy has one point at a time, so slow points hold up nobody else, and a time-out is a point's own.
class Team {
 public:
  explicit Team(Program program) : program_(std::move(program)) {
    while (workers_.size() < program_.workers) workers_.push_back({Copy(program_), {}});
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  ~Team() {
    std::vector<Process*> idle;
    for (const auto& [copy, point] : workers_) {
      if (!point && copy.process() != nullptr) idle.emplace_back(copy.process())->close_input();
    }
    const Clock::time_point start = Clock::now();
    while (!idle.empty() && seconds_since(start) < seconds_to_exit) {
      wait_for(idle);
      for (Process* process : idle) {
        process->exchange();
        process->received.clear();
      }
      std::erase_if(idle, [](const Process* process) { return process->ended(); });
    }
  }

  void evaluate(std::span<const double> rows, std::span<double> values, const Abandon& abandon) {
    const std::size_t width = 1 + program_.constraints;
    const std::size_t count = values.size() / width;
    const std::size_t dimension = rows.size() / count;
    std::size_t next = 0;
    for (std::size_t answered = 0; answered < count && !abandon();) {
      std::vector<Process*> busy;
      for (auto& [copy, point] : workers_) {
        if (!point && next < count) {
          copy.ask(rows.subspan(next * dimension, dimension));
          point = next++;
        }
        if (point) busy.push_back(copy.process());
      }
      wait_for(busy);
      for (auto& [copy, point] : workers_) {
        const std::optional<Answer> answer = point ? copy.collect() : std::nullopt;
        if (!answer) continue;
        std::ranges::copy(numbers_of(*answer, copy), &values[point.value_or(0) * width]);
        point.reset();
        ++answered;
      }
    }
  }

 private:
  struct Worker {
    Copy copy;
    std::optional<std::size_t> point;
  };

  static void wait_for(const std::vector<Process*>& processes) {
    std::vector<pollfd> waits;
    for (const Process* process : processes) std::ranges::copy(process->waits(), std::back_inserter(waits));
    poll(waits.data(), waits.size(), milliseconds_between_looks);
  }

  std::vector<double> numbers_of(const Answer& answer, const Copy& copy) {
    has_worked_ |= !answer.failed();
    if (!answer.failed()) return answer.numbers;
    const std::string failure = fmt::format("the command {} {} at the point {}{}", quote(program_.command),
                                            answer.fault, quote(copy.question()), answer.rule);
    // A misspelt command would fail at every point of the budget.
    if (!program_.skip || (copy.cannot_start() && !has_worked_)) throw std::runtime_error(failure);
    program_.skip(failure);
    return std::vector(1 + program_.constraints, std::bit_cast<double>(failed_point));
  }

  Program program_;
  std::vector<Worker> workers_;
  bool has_worked_ = false;
};

}  // namespace

BatchFunction external_program(const Program& program) {
  if (trim(program.command).empty()) refuse("the command is empty");
  if (!(program.timeout > 0)) refuse("the time-out is {}; it must be above 0 seconds", program.timeout);
  return [team = std::make_shared<Team>(program)](std::span<const double> rows, std::span<double> values,
                                                  const Abandon& abandon) { team->evaluate(rows, values, abandon); };
}

}  // namespace blastopt::detail
