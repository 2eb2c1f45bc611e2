// The driver: one search, from its first batch to its result.
#pragma once

#include <chrono>

#include "host/run/search.hpp"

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
};

class Run {
 public:
  /// The evaluator must outlive the run.
  Run(Evaluator& evaluator, Search search, Watch watch = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// The next points to evaluate: a batch, or as much of one as the budget allows and takes a moment. Empty once the
  /// run has stopped. Asking twice gives the same slice.
  std::span<const Group> next_slice();
  [[nodiscard]] bool wants_values() const { return batch_.wants_every_cost; }
  /// Takes the best of each group of the slice and, if wanted, every value.
  void absorb(const Evaluation& evaluation);
  /// Keeps the best of a slice that lacks some values, and ends the run.
  void salvage(const Evaluation& evaluation);

  /// Whether an interruption or the time limit is about to stop it.
  [[nodiscard]] bool ending() const { return outside_stop() != Stop::running; }
  [[nodiscard]] bool between_batches() const { return slice_.empty() && group_ == batch_.groups.size(); }
  /// Whether a run restored from it now would end with the same bits.
  [[nodiscard]] bool resumable() const { return !torn_ && (between_batches() || stop_ == Stop::budget); }
  void keep(Archive& archive);

  [[nodiscard]] const Search& search() const { return search_; }
  [[nodiscard]] Stop stop() const { return stop_; }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  [[nodiscard]] double seconds() const;

  /// False while every value has been NaN or infinitely bad.
  [[nodiscard]] bool has_best() const { return best_.cost < infinity; }
  /// If not, the best point is the one that breaks the constraints least.
  [[nodiscard]] bool feasible() const { return has_best() && !infeasible_value_; }
  [[nodiscard]] double best_value() const {
    return infeasible_value_.value_or(has_best() ? value_of(full_cost_.value_or(best_.cost)) : not_a_number);
  }
  [[nodiscard]] const std::vector<double>& best_point() const;
  /// Whether any point was evaluated by its changed terms alone. A stopped run's values are full evaluations even so.
  [[nodiscard]] bool incremental() const { return incremental_; }
  /// The distinct feasible optima found, best first, down to `tolerance` worse than the best. Infinity gives all the
  /// local ones; the default is the search's.
  [[nodiscard]] std::vector<Optimum> optima(std::optional<double> tolerance = {}) const;
  [[nodiscard]] std::vector<Optimum> population() const;

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] double value_of(double cost) const { return landscape_.maximize ? -cost : cost; }
  [[nodiscard]] Stop outside_stop() const;
  void halt(Stop reason);
  void start_batch();
  void cut_slice();
  /// Returns whether there is a new best point.
  bool note_best(const Evaluation& evaluation);
  [[nodiscard]] double full_cost_of(const std::vector<double>& x) const;
  void update_standing();
  void end_batch();

  const Landscape& landscape_;
  Search search_;
  Watch watch_;
  Context context_;
  std::unique_ptr<Optimizer> optimizer_;
  bool single_point_;
  bool abandoned_ = false;
  bool torn_ = false;  ///< Whether it stopped part of the way through changing its state.

  Batch batch_;
  std::size_t group_ = 0;   ///< The first group of the batch that is not yet wholly sliced,
  std::size_t offset_ = 0;  ///< and how much of it is.
  std::vector<Group> slice_;
  Outcome outcome_;

  // Copying a long point at every improvement would cost more than finding it, so the optimiser may be left to hold it.
  mutable Candidate best_;
  mutable bool best_is_held_ = false;
  bool incremental_ = false;
  std::optional<double> full_cost_;
  std::optional<double> infeasible_value_;
  std::optional<double> typical_cost_;  ///< The median of the first batch that has a feasible one.
  std::uint64_t evaluations_ = 0;
  Stop stop_ = Stop::running;
  Clock::time_point started_ = Clock::now();
  Clock::time_point stopped_;
};

/// Takes runs on one engine to their ends, or on by some steps, with a slice of each in every call to it. An engine
/// that may fall short takes one run.
void drive(Evaluator& evaluator, std::span<Run* const> runs, std::uint64_t steps = UINT64_MAX);

}  // namespace blastopt::detail
