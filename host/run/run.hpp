// The driver: one search, from its first batch to its result.
#pragma once

#include <chrono>
#include <deque>

#include "host/run/search.hpp"
#include "host/run/slicer.hpp"
#include "host/run/trace.hpp"

namespace blastopt::detail {

enum class Stop : std::uint8_t {
  running,
  budget,
  target,
  time_limit,
  finished,
  unbounded,
  callback,
  interrupted,
  failed
};

std::string_view name_of(Stop stop);

/// A point and its value in the user's sign.
struct Optimum {
  std::vector<double> x;
  double f = 0;
};

class Run;

struct Watch {
  /// Called after each slice is evaluated; returning false stops the run.
  std::function<bool(const Run&)> observer{};
  /// Asked often, also in the middle of long work, and perhaps from several threads.
  std::function<bool()> interrupted{};
  Trace trace{};  ///< An empty one, of the kind to keep.
  /// Whether the observer may miss batches, so that a GPU can make many without the host. One that may stop the run
  /// must not, or the answer would depend on the back end.
  bool may_miss_batches = false;
};

/// It passes batches between an optimiser and whoever evaluates them, and alone decides when to stop.
class Run {
 public:
  /// The evaluator must outlive the run.
  Run(Evaluator& evaluator, Search search, Watch watch = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// The next points to evaluate: a batch, or as much of one as the budget allows and takes a moment. Empty
  /// once the run has stopped. Asking twice gives the same slice. With constraints or integers, it is those of the
  /// points that pass the screen.
  std::span<const Group> next_slice();
  [[nodiscard]] bool wants_values() const { return slicer_.batch().wants_every_cost || screen_; }
  void absorb(const Evaluation& evaluation);
  /// Keeps the best of a slice that lacks some values, and ends the run.
  void salvage(const Evaluation& evaluation);

  // A GPU's work for the run, between batches. Both are empty if there is none.
  std::optional<Stint> next_stint();
  std::optional<Probe> foresee();
  /// Takes a stint that has been run.
  void absorb(const Stint& stint);

  /// Ends the run, unless it has ended.
  void halt(Stop reason);

  /// Whether an interruption or the time limit is about to stop it.
  [[nodiscard]] bool ending() const { return outside_stop() != Stop::running; }
  /// Whether a run restored from it now would end with the same bits.
  [[nodiscard]] bool resumable() const { return !torn_ && (between_batches() || stop_ == Stop::budget); }
  /// Whether it stopped part of the way through changing its state.
  [[nodiscard]] bool torn() const { return torn_; }
  void serialize(Serializer& state);

  [[nodiscard]] const Search& search() const { return search_; }
  [[nodiscard]] const Problem& problem() const { return context_.problem; }
  [[nodiscard]] Stop stop() const { return stop_; }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  [[nodiscard]] std::uint64_t batches() const { return batches_; }
  /// The points at which constraints were evaluated, by themselves or with the objective.
  [[nodiscard]] std::uint64_t constraint_evaluations() const;
  /// Those of the evaluations at which the objective failed, and was told to go on.
  [[nodiscard]] std::uint64_t failed_points() const { return failed_points_; }
  [[nodiscard]] double seconds() const;
  /// Whether any point was evaluated by its changed terms alone. A stopped run's values are full evaluations even so.
  [[nodiscard]] bool incremental() const { return by_terms_ && !search_.algorithm->looks_inside; }

  [[nodiscard]] const Incumbent& best() const { return standing_.best; }
  [[nodiscard]] const std::optional<NoiseEstimate>& noise() const { return standing_.noise; }
  /// In the user's sign; NaN if there is no best point.
  [[nodiscard]] double best_value() const;
  /// At the best point.
  [[nodiscard]] double violation() const { return best().infeasibility() ? best().infeasibility()->violation : 0; }
  /// At one of the points of the slice, given the constraints that the objective returned for it.
  [[nodiscard]] double violation_at(std::size_t point, std::span<const double> returned) const {
    return screen_ ? screen_->violation_of_wanted(point, returned) : 0;
  }
  /// The distinct feasible optima found within the search's tolerance, best first.
  [[nodiscard]] std::vector<Optimum> optima() const;
  [[nodiscard]] std::vector<Optimum> population() const;
  /// The improvements of the best feasible value, counted at the ends of batches.
  [[nodiscard]] std::vector<TraceRow> trace() const;

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool maximizes() const { return context_.evaluator.landscape().maximize; }
  [[nodiscard]] double value_of(double cost) const { return maximizes() ? -cost : cost; }
  [[nodiscard]] bool between_batches() const { return slicer_.slice().empty() && slicer_.exhausted(); }
  [[nodiscard]] Stop outside_stop() const;
  /// Of the budget. Points that cost no evaluation, and costly constraints, may use it up sooner.
  [[nodiscard]] std::uint64_t evaluations_left() const;
  void start_batch();
  void screen_slice();
  [[nodiscard]] bool lacks_value() const;
  void end_search();
  /// Returns whether there is a new best point.
  bool note_best(const Evaluation& of_slice);
  void note_in_trace(double cost);
  void end_batch();
  [[nodiscard]] bool reached_target(bool improved) const;
  [[nodiscard]] double full_cost_of(const std::vector<double>& x) const;

  Search search_;
  Watch watch_;
  KeyStream keys_;
  Standing standing_;
  std::unique_ptr<Screen> screen_;  ///< Null without constraints and integers.
  Context context_;
  std::unique_ptr<Optimizer> optimizer_;
  Slicer slicer_;
  Outcome outcome_;
  Trace trace_;

  std::uint64_t evaluations_ = 0;
  std::uint64_t batches_ = 0;
  std::uint64_t failed_points_ = 0;
  mutable std::uint64_t checks_of_optima_ = 0;  ///< Evaluations of the constraints, which are no part of the search.
  bool screened_ = false;                       ///< Whether the slice has been.
  std::vector<double> last_point_;              ///< The best, while it is being evaluated though infeasible.
  Stop stop_ = Stop::running;
  bool abandoned_ = false;
  bool torn_ = false;
  bool by_terms_ = false;
  std::optional<double> full_cost_;  ///< Of the best point, once a run that went by terms has stopped.
  Clock::time_point started_ = Clock::now();
  Clock::time_point stopped_;
};

/// Takes runs on one evaluator to their ends, or on by some steps, with a slice of each in every call to it. An
/// objective that is a callback takes one run. On a GPU, a step may begin with many generations that stay there.
void drive(Evaluator& evaluator, std::span<Run* const> runs, std::uint64_t steps = UINT64_MAX);
void drive(Evaluator& evaluator, std::deque<Run>& runs, std::uint64_t steps = UINT64_MAX);

}  // namespace blastopt::detail
