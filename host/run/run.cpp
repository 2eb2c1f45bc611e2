#include "host/run/run.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "host/algorithms/registry.hpp"

namespace blastopt::detail {

std::string_view name_of(Stop stop) {
  constexpr std::array<std::string_view, 9> names = {"running",   "budget",   "target",      "time-limit", "finished",
                                                     "unbounded", "callback", "interrupted", "failed"};
  return names.at(static_cast<std::size_t>(stop));
}

Run::Run(Evaluator& evaluator, Search search, Watch watch)
    : landscape_(evaluator.landscape()),
      search_(std::move(search)),
      watch_(std::move(watch)),
      context_{evaluator,
               landscape_.lower,
               landscape_.upper,
               [this] { return abandoned_ = ending(); },
               [this] {
                 return Candidate{best_point(), best_.cost};
               },
               Key{search_.seed},
               search_.start,
               {search_.budget},
               free_variables(landscape_)},
      optimizer_(start_optimizer(*search_.algorithm, search_.settings, search_.polish, context_)),
      single_point_(context_.free.empty()),
      outcome_(evaluator, landscape_.dimension()) {}

double Run::seconds() const {
  return std::chrono::duration<double>((stop_ == Stop::running ? Clock::now() : stopped_) - started_).count();
}

Stop Run::outside_stop() const {
  if (watch_.interrupted && watch_.interrupted()) return Stop::interrupted;
  // However short the limit, a run has a moment to evaluate something.
  const bool late = search_.time_limit < infinity && seconds() >= search_.time_limit + (evaluations_ == 0 ? 0.5 : 0);
  return late ? Stop::time_limit : Stop::running;
}

const std::vector<double>& Run::best_point() const {
  if (std::exchange(best_is_held_, false)) best_.x = std::ranges::min(optimizer_->population(), {}, &Candidate::cost).x;
  return best_.x;
}

/// The point has been counted already.
double Run::full_cost_of(const std::vector<double>& x) const {
  const Group point = Group::points(1, x.data());
  Evaluation::Room room;
  return context_.evaluator.evaluate({&point, 1}, false, room).best[0].cost;
}

void Run::halt(Stop reason) {
  if (stop_ != Stop::running || reason == Stop::running) return;
  stop_ = reason;
  update_standing();
  if (incremental_ && has_best()) full_cost_ = full_cost_of(best_point());
  stopped_ = Clock::now();
}

std::span<const Group> Run::next_slice() {
  while (slice_.empty()) {
    halt(outside_stop());
    if (stop_ != Stop::running) break;
    if (group_ == batch_.groups.size()) start_batch();
    cut_slice();
  }
  return slice_;
}

void Run::start_batch() {
  batch_.groups.clear();
  batch_.wants_every_cost = batch_.preliminary = false;
  group_ = 0;
  outcome_.costs_.clear();
  outcome_.best_cost_ = infinity;
  outcome_.recipe_.count = 0;
  if (single_point_) {
    batch_.groups.push_back(Group::uniform(1, {}));
  } else if (!optimizer_->ask(batch_)) {
    halt(Stop::finished);
  }
}

void Run::cut_slice() {
  std::uint64_t room = search_.budget - evaluations_;
  if (batch_.groups.empty()) return;
  if (batch_.groups[0].tally == nullptr) {
    room = std::min<std::uint64_t>(room, context_.evaluator.points_per_slice());
  } else {
    incremental_ = true;
  }
  while (room > 0 && group_ < batch_.groups.size()) {
    const Group& group = batch_.groups[group_];
    const std::size_t count = std::min<std::uint64_t>(room, group.count - offset_);
    if (count > 0) slice_.push_back(group.slice(offset_, count));
    room -= count;
    offset_ += count;
    if (offset_ < group.count) break;
    ++group_;
    offset_ = 0;
  }
}

bool Run::note_best(const Evaluation& evaluation) {
  const std::span<const Best> best = evaluation.best;
  for (std::size_t g = 0; g < slice_.size(); ++g) {
    evaluations_ += slice_[g].count;
    if (best[g].cost < outcome_.best_cost_ || outcome_.recipe_.count == 0) {
      outcome_.best_cost_ = best[g].cost;
      outcome_.recipe_ = slice_[g].slice(best[g].index, 1);
      outcome_.winner_made_ = false;
      if (best[g].cost < best_.cost)
        infeasible_value_ = !evaluation.objective_at_best.empty() && best[g].cost >= infeasible_cost
                                ? std::optional(evaluation.objective_at_best[g])
                                : std::nullopt;
    }
  }
  slice_.clear();
  if (outcome_.best_cost_ >= best_.cost) return false;
  best_.cost = outcome_.best_cost_;
  best_is_held_ = outcome_.recipe_.tally != nullptr && between_batches() && best_.cost > -infinity;
  if (!best_is_held_) best_.x = outcome_.winner();
  return true;
}

void Run::absorb(const Evaluation& evaluation) {
  const bool improved = note_best(evaluation);
  if (wants_values()) {
    for (const double value : evaluation.values) outcome_.costs_.push_back(cost_of(value, landscape_.maximize));
  }
  // Slices differ from one back end to another, so whatever decides the answer waits for the end of the batch.
  const bool spent = evaluations_ == search_.budget;
  if (between_batches() || spent) {
    // Nothing can beat it, and stopping here spares every optimiser the arithmetic of an infinitely good cost.
    if (best_.cost == -infinity) halt(Stop::unbounded);
    if (single_point_) halt(Stop::finished);
    if (stop_ == Stop::running && between_batches()) end_batch();
    if (!batch_.preliminary && outcome_.best_cost_ <= search_.target_cost && feasible()) {
      if (!incremental_ || (improved && full_cost_of(best_point()) <= search_.target_cost)) halt(Stop::target);
    }
    if (spent) halt(Stop::budget);
  }
  if (watch_.observer && !watch_.observer(*this)) halt(Stop::callback);
}

void Run::salvage(const Evaluation& evaluation) {
  const Shortfall& shortfall = evaluation.shortfall;
  torn_ = true;
  note_best(evaluation);
  evaluations_ -= shortfall.points;
  halt(shortfall.failure ? Stop::failed : outside_stop() == Stop::time_limit ? Stop::time_limit : Stop::interrupted);
}

void Run::keep(Archive& archive) {
  static_cast<void>(best_point());
  archive.keep("incremental", incremental_);
  archive.keep("evaluations", evaluations_);
  archive.keep("draws", context_.unused.draw);
  context_.keep_points(archive, "start", context_.start, 1);
  context_.keep_points(archive, "best", best_.x, 1);
  archive.keep("best cost", best_.cost);
  archive.keep("infeasible value", infeasible_value_);
  archive.keep("typical cost", typical_cost_);
  bool on_target = stop_ == Stop::target;
  archive.keep("on target", on_target);
  archive.require(evaluations_ <= search_.budget && has_best() != best_.x.empty(), "best point");
  update_standing();
  archive.within("optimiser", [&] { optimizer_->keep(archive); });
  if (!archive.restoring()) return;
  if (best_.cost == -infinity) halt(Stop::unbounded);
  if (single_point_ && evaluations_ > 0) halt(Stop::finished);
  if (on_target && best_.cost <= search_.target_cost) halt(Stop::target);
  if (evaluations_ == search_.budget) halt(Stop::budget);
}

void Run::update_standing() {
  Standing& standing = context_.standing;
  standing = {search_.budget - evaluations_, best_.cost, typical_cost_ ? *typical_cost_ - best_.cost : 0};
  if (const Algorithm& algorithm = *search_.algorithm; algorithm.tie && has_best()) {
    const double widest = algorithm.widest_tie * std::max(1.0, std::abs(best_.cost));
    standing.tie = std::max(std::min(*algorithm.tie * standing.gap, widest), context_.noise_at(best_.cost));
  }
  standing.slack = search_.tolerance.value_or(standing.tie);
}

void Run::end_batch() {
  abandoned_ = false;
  if (!typical_cost_ && !batch_.preliminary && wants_values()) {
    std::vector<double> costs = outcome_.costs_;
    std::erase_if(costs, [](double cost) { return cost >= infeasible_cost; });
    std::ranges::sort(costs);
    if (!costs.empty()) typical_cost_ = costs[costs.size() / 2];
  }
  update_standing();
  optimizer_->tell(outcome_);
  // An optimiser that is told to abandon its work while it learns leaves that half done.
  torn_ = abandoned_;
}

std::vector<Optimum> Run::population() const {
  std::vector<Optimum> members;
  for (Candidate& member : optimizer_->population()) {
    if (member.cost < infeasible_cost) members.push_back({std::move(member.x), value_of(member.cost)});
  }
  return members;
}

std::vector<Optimum> Run::optima(std::optional<double> tolerance) const {
  if (!feasible()) return {};
  const double worst = best_.cost + tolerance.value_or(context_.standing.slack);
  std::vector<Candidate> others = optimizer_->minima();
  std::erase_if(others, [&](const Candidate& other) { return other.cost > worst; });
  std::vector<Optimum> found;
  for (Candidate& minimum : context_.distinct(std::move(others), optimizer_->separation())) {
    const double cost = incremental_ ? full_cost_of(minimum.x) : minimum.cost;
    found.push_back({std::move(minimum.x), value_of(cost)});
  }
  return found;
}

void drive(Evaluator& evaluator, std::span<Run* const> runs, std::uint64_t steps) {
  std::vector<Run*> live(runs.begin(), runs.end());
  std::vector<Group> groups;
  Evaluation::Room room;
  for (; steps > 0; --steps) {
    std::erase_if(live, [](Run* run) { return run->next_slice().empty(); });
    if (live.empty()) return;
    groups.clear();
    for (Run* run : live) std::ranges::copy(run->next_slice(), std::back_inserter(groups));
    Evaluation evaluation = evaluator.evaluate(groups, std::ranges::any_of(live, &Run::wants_values), room);
    if (evaluation.shortfall) {
      live.front()->salvage(evaluation);
      if (evaluation.shortfall.failure) std::rethrow_exception(evaluation.shortfall.failure);
      return;
    }
    for (Run* run : live) run->absorb(evaluation.take(run->next_slice()));
  }
}

}  // namespace blastopt::detail
