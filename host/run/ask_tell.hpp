// A search whose points the caller evaluates.
#pragma once

#include "host/run/solver.hpp"

namespace blastopt::detail {

class AskTell {
 public:
  /// The spec's objective is ignored. `state` is empty, or what `state()` returned for the same arguments.
  AskTell(ProblemSpec problem, const SearchSpec& search, const Hardware& hardware, std::string_view state = {});
  AskTell(const AskTell&) = delete;
  AskTell& operator=(const AskTell&) = delete;

  /// A row for each point, the same until `tell`; none once the search is over.
  const std::vector<double>& ask() {
    stale_ = false;
    return points_;
  }
  [[nodiscard]] std::size_t points_asked() const { return points_.size() / solver_->problem().landscape.dimension(); }
  void tell(std::span<const double> values);
  [[nodiscard]] bool done() const { return points_.empty(); }

  [[nodiscard]] const Solver& solver() const { return *solver_; }
  [[nodiscard]] std::string state() const;

 private:
  void restore(const Problem& problem, const SearchSpec& search, const Hardware& hardware, std::string_view state);
  void look_ahead();

  std::unique_ptr<Solver> solver_;
  std::vector<double> points_;
  std::span<const double> answer_;
  /// Whether the caller may still hold points from an older revision, which are no longer the ones wanted.
  bool stale_ = false;
  // A run can be saved only between batches, so its state is that, and what it has been told since.
  std::string snapshot_;
  std::vector<double> told_;
};

}  // namespace blastopt::detail
