#include "host/run/ask_tell.hpp"

#include <algorithm>

#include "host/support/errors.hpp"

namespace blastopt::detail {

AskTell::AskTell(ProblemSpec problem, const SearchSpec& search, const Hardware& hardware, std::string_view state) {
  for (const auto& [option, value] : options_given(RunOptions{search, hardware})) {
    if (!option->is_at(door::ask_tell)) refuse("an ask-and-tell optimiser takes no {}", option->name);
  }
  problem.own = {"ask and tell", [this](std::span<const double> /*rows*/, std::span<double> values,
                                        const Abandon& /*abandon*/) { std::ranges::copy(answer_, values.begin()); }};
  if (state.empty()) {
    solver_ = std::make_unique<Solver>(make_problem(problem), search, hardware);
  } else {
    restore(make_problem(problem), search, hardware, state);
  }
  look_ahead();
}

void AskTell::restore(const Problem& problem, const SearchSpec& search, const Hardware& hardware,
                      std::string_view state) {
  Serializer saved(state, "the saved state");
  saved.field("snapshot", snapshot_);
  solver_ = std::make_unique<Solver>(problem, search, hardware, snapshot_);
  // Another revision asks for other points, so the values of a batch that was half told belong to none of them.
  stale_ = !solver_->notice().empty();
  if (stale_) return;
  saved.field("told", told_);
  // This machine may cut the batch into other slices than the one that saved it.
  for (std::span<const double> left = told_; !left.empty();) {
    const std::size_t count = solver_->next_points(left.size()).size() / problem.landscape.dimension();
    saved.require(count > 0, "list of values");
    answer_ = take(left, count);
    solver_->step();
  }
}

void AskTell::look_ahead() {
  if (solver_->run().resumable()) {
    snapshot_ = solver_->state();
    told_.clear();
  }
  points_ = solver_->next_points();
}

void AskTell::tell(std::span<const double> values) {
  if (done()) refuse("tell was given {} values, but the search is over", values.size());
  if (stale_) refuse("the algorithm has been revised since this state was saved, and wants other points; ask again");
  if (values.size() != points_asked())
    refuse("tell was given {} values; ask gave {} points", values.size(), points_asked());
  answer_ = values;
  solver_->step();
  told_.insert(told_.end(), values.begin(), values.end());
  look_ahead();
}

std::string AskTell::state() const {
  Serializer state;
  std::string snapshot = snapshot_;
  std::vector<double> told = told_;
  state.field("snapshot", snapshot);
  state.field("told", told);
  return state.bytes();
}

}  // namespace blastopt::detail
