// Evaluates any group on any kind of objective. Constraints and integers are for a run's Screen, which comes before it.
#pragma once

#include <exception>

#include "host/problem/hardware.hpp"
#include "kernels/sparse.hpp"
#include "kernels/split.hpp"

namespace blastopt::detail {

/// What a callback left undone. Those points got the value NaN.
struct Shortfall {
  std::size_t points = 0;
  std::exception_ptr failure{};  ///< Null if the run was ending anyway.
  std::size_t skipped = 0;       ///< Other points, at which it failed and went on. They count as evaluated.

  explicit operator bool() const { return points > 0 || failure; }
};

inline std::size_t points_in(std::span<const Group> groups) {
  std::size_t points = 0;
  for (const Group& group : groups) points += group.count;
  return points;
}

/// Finds the best of each group, from the values of all of them.
void find_best(std::span<const Group> groups, std::span<const double> values, bool maximize, std::span<Best> best);

/// What some groups came to.
struct Evaluation {
  /// Holds the numbers that the spans show. It can be used again and again.
  struct Room {
    std::vector<Best> best;
    std::vector<double> values;
  };

  std::span<const Best> best{};      ///< Of each group.
  std::span<const double> values{};  ///< Of every point, if wanted.
  /// For every point, the constraints that a callback returned. They last until the next evaluation.
  std::span<const double> returned{};
  Shortfall shortfall{};

  /// Removes the part for the first groups, and returns it. A callback serves one run, so that has all of its news.
  Evaluation take(std::span<const Group> groups);
};

/// The back end makes the points. It also evaluates them, unless the objective is a callback or the group goes by
/// terms. Not for several threads at once.
class Evaluator {
 public:
  /// Takes resolved hardware. The problem must outlive it.
  Evaluator(
      const Problem& problem, const Hardware& hardware, Abandon abandon = [] { return false; });

  /// As Engine's.
  Shortfall evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values);
  Evaluation evaluate(std::span<const Group> groups, bool wants_values, Evaluation::Room& room);
  /// The points that `evaluate` would give the objective, a row each.
  void write(const Group& group, std::span<double> rows);
  /// The same, except that given points keep all their digits in f32 too.
  void write_exactly(const Group& group, std::span<double> rows);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Landscape& landscape() const { return problem_.landscape; }
  [[nodiscard]] const Hardware& hardware() const { return hardware_; }
  /// For work on recipes that evaluates nothing.
  [[nodiscard]] Engine& engine() const { return *engine_; }
  /// Whether the engine alone makes and evaluates points, so that a device can do without the host.
  [[nodiscard]] bool is_all_engine() const { return !problem_.constrained() && !problem_.callback; }
  /// Whether one point may get different values. Built-ins and formulas differ by rounding at most.
  [[nodiscard]] bool may_be_noisy() const { return static_cast<bool>(problem_.callback); }
  /// Null unless sparse points can be evaluated by their changed terms.
  [[nodiscard]] Increments* increments() const { return problem_.constrained() ? nullptr : increments_.get(); }
  /// Made on first use. Refuses an objective that is no sum over independent groups.
  SplitEngine& split_engine();
  /// How many points take a fraction of a second, with their repairs.
  [[nodiscard]] std::size_t points_per_slice() const;

 private:
  /// Writes the points of all the groups into `rows_`, which only ever grows, and returns the part that they fill.
  std::span<double> rows_of(std::span<const Group> groups);
  Shortfall call_back(std::span<const double> rows);
  void evaluate_by_kind(std::span<const Group> groups);
  void evaluate_sparse(const Group& group, std::span<double> values);

  const Problem& problem_;
  Hardware hardware_;
  Abandon abandon_;
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Increments> increments_;
  std::unique_ptr<SplitEngine> split_engine_;
  std::size_t rows_per_slice_;  ///< Of points that are written out as rows, which must be of a modest size.
  std::vector<double> rows_;
  std::vector<double> values_;
  std::vector<double> returned_;
  std::vector<Group> whole_;
  std::vector<Group> passes_;
};

}  // namespace blastopt::detail
