#include "host/run/ask_tell.hpp"

#include <algorithm>

#include "host/support/errors.hpp"

namespace blastopt::detail {

AskTell::AskTell(ProblemSpec problem, const SearchSpec& search, const Hardware& hardware, std::string_view state) {
  if (!search.checkpoint.empty()) refuse("an ask-and-tell optimiser takes no checkpoint file; save its state instead");
  problem.own = {"ask and tell"};
  problem.own->callback = [this](std::span<const double> /*rows*/, std::span<double> values,
                                 const Abandon& /*abandon*/) { std::ranges::copy(answer_, values.begin()); };
  if (state.empty()) {
    solver_ = std::make_unique<Solver>(make_problem(problem), search, hardware);
    look_ahead();
    return;
  }
  Archive saved(state, "the saved state");
  std::vector<double> told;
  saved.keep("told", told);
  solver_ = std::make_unique<Solver>(make_problem(problem), search, hardware, saved.stored("snapshot"));
  look_ahead();
  for (std::span<const double> left = told; !left.empty();) {
    const std::size_t count = points_.size() / solver_->problem().landscape.dimension();
    saved.require(count > 0 && count <= left.size(), "list of values");
    tell(left.first(count));
    left = left.subspan(count);
  }
}

void AskTell::look_ahead() {
  if (solver_->run().resumable()) {
    const std::string state = solver_->state();
    snapshot_.assign(state.begin(), state.end());
    told_.clear();
  }
  points_ = solver_->next_points();
}

void AskTell::tell(std::span<const double> values) {
  const std::size_t count = points_.size() / solver_->problem().landscape.dimension();
  if (done()) refuse("tell was given {} values, but the search is over", values.size());
  if (values.size() != count) refuse("tell was given {} values; ask gave {} points", values.size(), count);
  answer_ = values;
  solver_->step();
  told_.insert(told_.end(), values.begin(), values.end());
  look_ahead();
}

std::string AskTell::state() const {
  Archive archive;
  std::vector<char> snapshot = snapshot_;
  std::vector<double> told = told_;
  archive.keep("snapshot", snapshot);
  archive.keep("told", told);
  return archive.bytes();
}

}  // namespace blastopt::detail
