#include "host/run/ask_tell.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "host/support/errors.hpp"

namespace blastopt::detail {

AskTell::AskTell(ProblemSpec problem, const SearchSpec& search, const Hardware& hardware, std::string_view state)
    : width_(1 + (problem.own ? problem.own->returned_constraints : 0)) {
  for (const auto& [option, value] : options_given(RunOptions{search, hardware})) {
    if (!option->is_at(door::ask_tell)) refuse("an ask-and-tell optimiser takes no {}", option->name);
  }
  problem.own = {"ask and tell",
                 [this](std::span<const double> /*rows*/, std::span<double> values, const Abandon& /*abandon*/) {
                   std::copy_n(&values_[first_ * width_], values.size(), values.begin());
                 }};
  problem.own->returned_constraints = width_ - 1;
  if (state.empty()) {
    solver_ = std::make_unique<Solver>(make_problem(problem), search, hardware);
  } else {
    restore(make_problem(problem), search, hardware, state);
  }
  snapshot_ = solver_->snapshot();
  advance();
}

void AskTell::restore(const Problem& problem, const SearchSpec& search, const Hardware& hardware,
                      std::string_view state) {
  Serializer saved(state, "the saved state");
  solver_ = std::make_unique<Solver>(problem, search, hardware, saved.stored("snapshot"));
  // Another revision asks for other points, so the values of a batch that was half told belong to none of them.
  stale_ = !solver_->notice().empty();
  if (stale_) return;
  saved.field("told", values_);
  stages_.assign(values_.size() / width_, told);
  saved.optional_field("stages", stages_);
  saved.require(stages_.size() * width_ == values_.size(), "list of values");
  saved.require(std::ranges::all_of(stages_, [](std::uint8_t stage) { return stage <= told; }), "list of stages");
}

std::string AskTell::state() const {
  Serializer state;
  std::string snapshot = snapshot_.bytes();
  std::vector<double> values = values_;
  std::vector<std::uint8_t> stages = stages_;
  state.field("snapshot", snapshot);
  state.field("told", values);
  state.field("stages", stages);
  return state.bytes();
}

/// Passes on each slice that is all told, and gets the next. After a restoring there may be several, as this machine
/// may cut the batch otherwise than the one that saved it.
void AskTell::advance() {
  while (places_at(waiting, 1).empty() && places_at(out, 1).empty()) {
    if (!points_.empty()) {
      solver_->step();
      first_ = end_;
      if (solver_->run().resumable()) {
        snapshot_ = solver_->snapshot();
        stages_.clear();
        values_.clear();
        first_ = 0;
      }
    }
    points_ = solver_->next_points();
    sorted_.clear();
    end_ = first_ + points_.size() / dimension();
    stages_.resize(std::max(stages_.size(), end_), waiting);
    values_.resize(stages_.size() * width_);
    if (done()) return;
  }
}

std::vector<std::size_t> AskTell::places_at(Stage stage, std::size_t most) const {
  std::vector<std::size_t> places;
  for (std::size_t place = first_; place < end_ && places.size() < most; ++place) {
    if (stages_[place] == stage) places.push_back(place);
  }
  return places;
}

/// A caller who has asked for nothing since a restoring may still know the points.
std::vector<std::size_t> AskTell::due() const {
  const std::vector<std::size_t> places = places_at(out);
  return places.empty() ? places_at(waiting) : places;
}

std::vector<double> AskTell::rows_at(std::span<const std::size_t> places) const {
  std::vector<double> rows;
  rows.reserve(places.size() * dimension());
  for (const std::size_t place : places) rows.insert(rows.end(), point(place).begin(), point(place).end());
  return rows;
}

const std::vector<double>& AskTell::ask() {
  stale_ = false;
  for (const std::size_t place : places_at(waiting)) stages_[place] = out;
  if (!awaited_) awaited_ = rows_at(places_at(out));
  return *awaited_;
}

std::vector<double> AskTell::ask(std::size_t most) {
  if (most == 0) refuse("ask was given 0; it must be 1 or more");
  stale_ = false;
  const std::vector<std::size_t> places = places_at(waiting, most);
  for (const std::size_t place : places) stages_[place] = out;
  return rows_at(places);
}

void AskTell::require_ready_for(std::size_t values) const {
  if (done()) refuse("tell was given {} values, but the search is over", values);
  if (stale_) refuse("the algorithm has been revised since this state was saved, and wants other points; ask again");
}

void AskTell::tell(std::span<const double> values) {
  require_ready_for(values.size());
  const std::vector<std::size_t> places = due();
  if (values.size() != places.size() * width_) {
    refuse("tell was given {} values; ask gave {} points{}. To tell only some, give their points too", values.size(),
           places.size(), width_ > 1 ? fmt::format(", each of which needs {}", width_) : "");
  }
  record(places, values);
}

void AskTell::tell(std::span<const double> values, std::span<const double> points) {
  if (points.size() * width_ != values.size() * dimension() || values.size() % width_ != 0) {
    refuse("tell was given {} values and {} coordinates; each point has {}", values.size(), points.size(), dimension());
  }
  if (values.empty()) return;
  require_ready_for(values.size());
  record(places_of(points), values);
}

/// A batch may hold one point several times, and each then wants a value.
std::vector<std::size_t> AskTell::places_of(std::span<const double> points) {
  const auto point_at = [&](std::size_t place) { return point(place); };
  if (sorted_.empty()) {
    sorted_.resize(end_ - first_);
    std::iota(sorted_.begin(), sorted_.end(), first_);
    std::ranges::stable_sort(sorted_, std::ranges::lexicographical_compare, point_at);
  }
  std::vector<std::size_t> places;
  std::set<std::size_t> taken;
  while (!points.empty()) {
    const std::span<const double> x = take(points, dimension());
    const auto is_at_x = [&](auto at) { return at != sorted_.end() && std::ranges::equal(point(*at), x); };
    auto found = std::ranges::lower_bound(sorted_, x, std::ranges::lexicographical_compare, point_at);
    while (is_at_x(found) && (stages_[*found] == told || taken.contains(*found))) ++found;
    if (!is_at_x(found)) {
      refuse("point {} of those told awaits no value; tell each point once, exactly as ask gave it", places.size() + 1);
    }
    taken.insert(places.emplace_back(*found));
  }
  return places;
}

void AskTell::record(std::span<const std::size_t> places, std::span<const double> values) {
  for (std::size_t k = 0; k < places.size(); ++k) {
    std::copy_n(&values[k * width_], width_, &values_[places[k] * width_]);
    stages_[places[k]] = told;
  }
  awaited_.reset();
  advance();
}

Summary AskTell::summary() const {
  Summary summary = solver_->summary();
  const bool maximize = solver_->problem().landscape.maximize;
  for (const std::size_t place : places_at(told)) {
    ++summary.evaluations;
    const std::span<const double> own = Rows{values_, width_}[place];
    summary.constraint_evaluations += width_ > 1 ? 1 : 0;
    const double best = summary.feasible ? cost_of(summary.f, maximize) : infinity;
    if (cost_of(own[0], maximize) >= best || solver_->run().violation_at(place - first_, own.subspan(1)) > 0) continue;
    summary.x.assign(point(place).begin(), point(place).end());
    summary.f = own[0];
    summary.feasible = true;
    summary.violation = 0;
    // Whether it is one more peak is for the search to judge, once it has the whole batch.
    if (summary.options.goal == Goal::best) summary.optima = {{summary.x, summary.f}};
  }
  if (summary.feasible && (summary.trace.empty() || summary.trace.back().evaluations < summary.evaluations))
    summary.trace.push_back({summary.evaluations, summary.f});
  return summary;
}

}  // namespace blastopt::detail
