// Evaluates any group on any kind of objective, and knows nothing of constraints.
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

/// The back end makes the points. It also evaluates them, unless the objective is a callback or the group goes by
/// terms.
class ObjectiveEvaluator {
 public:
  /// Takes resolved hardware. The problem must outlive it.
  ObjectiveEvaluator(const Problem& problem, const Hardware& hardware, Abandon abandon);

  /// As Engine's.
  Shortfall evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values);
  void write(const Group& group, std::span<double> rows);

  /// Writes the points of all the groups into `room`, which only ever grows, and returns the part that they fill.
  std::span<double> rows_of(std::span<const Group> groups, std::vector<double>& room);

  [[nodiscard]] Engine& engine() const { return *engine_; }
  /// Null unless sparse points can be evaluated by their changed terms.
  [[nodiscard]] Increments* increments() const { return increments_.get(); }
  /// Made on first use. Refuses an objective that is no sum over independent groups.
  SplitEngine& split_engine();
  [[nodiscard]] std::size_t points_per_slice() const {
    return problem_.callback ? rows_per_slice_ : engine_->points_per_slice();
  }
  /// The same for points that are written out as rows, which must also be of a modest size.
  [[nodiscard]] std::size_t rows_per_slice() const { return rows_per_slice_; }

 private:
  Shortfall call_back(std::span<const double> rows);
  void evaluate_by_kind(std::span<const Group> groups);
  void evaluate_sparse(const Group& group, std::span<double> values);

  const Problem& problem_;
  Abandon abandon_;
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Increments> increments_;
  std::unique_ptr<SplitEngine> split_engine_;
  std::size_t rows_per_slice_;
  std::vector<double> rows_;
  std::vector<double> values_;
  std::vector<Group> whole_;
  std::vector<Group> passes_;
};

}  // namespace blastopt::detail
