#include "host/run/run.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace blastopt::detail {

std::string_view name_of(Stop stop) {
  constexpr std::array<std::string_view, 9> names = {"running",   "budget",   "target",      "time-limit", "finished",
                                                     "unbounded", "callback", "interrupted", "failed"};
  return names.at(static_cast<std::size_t>(stop));
}

Run::Run(Evaluator& evaluator, Search search, Watch watch)
    : search_(std::move(search)),
      watch_(std::move(watch)),
      keys_(search_.seed),
      standing_(evaluator, search_.algorithm->tie, search_.tolerance, search_.budget),
      screen_(evaluator.problem().constrained() ? std::make_unique<Screen>(evaluator, search_.start, search_.budget)
                                                : nullptr),
      context_{evaluator,           keys_,        standing_, [this] { return abandoned_ = ending(); },
               search_.target_cost, screen_.get()},
      optimizer_(start_optimizer(context_, *search_.algorithm, search_.settings, search_.start, search_.finish)),
      outcome_(evaluator),
      trace_(watch_.trace) {}

double Run::seconds() const {
  return std::chrono::duration<double>((stop_ == Stop::running ? Clock::now() : stopped_) - started_).count();
}

Stop Run::outside_stop() const {
  if (watch_.interrupted && watch_.interrupted()) return Stop::interrupted;
  // However short the limit, a run has this many seconds to evaluate something.
  constexpr double grace = 0.5;
  const bool late = search_.time_limit < infinity && seconds() >= search_.time_limit + (evaluations_ == 0 ? grace : 0);
  return late ? Stop::time_limit : Stop::running;
}

/// For a run that goes by terms, which has no constraints. The point has been counted already.
double Run::full_cost_of(const std::vector<double>& x) const {
  double value = 0;
  evaluate_rows(context_.evaluator.engine().on_host(), x.data(), {&value, 1});
  return cost_of(value, maximizes());
}

void Run::halt(Stop reason) {
  if (stop_ != Stop::running || reason == Stop::running) return;
  stop_ = reason;
  standing_.update(evaluations_left());
  standing_.best.take_copy();
  if (by_terms_ && best().exists()) full_cost_ = full_cost_of(best().point());
  stopped_ = Clock::now();
}

std::uint64_t Run::evaluations_left() const {
  return search_.budget - (screen_ ? std::max(evaluations_, screen_->budget_spent_otherwise()) : evaluations_);
}

std::span<const Group> Run::next_slice() {
  for (;;) {
    if (screen_) screen_slice();
    if (!slicer_.slice().empty()) return screen_ ? std::span(&screen_->wanted(), 1) : slicer_.slice();
    halt(outside_stop());
    if (stop_ != Stop::running) return {};
    if (slicer_.exhausted()) start_batch();
    if (slicer_.exhausted()) continue;
    // A batch that goes by terms is made to take little time, and is never cut for the clock's sake.
    const bool by_terms = slicer_.batch().groups[0].by_terms();
    by_terms_ |= by_terms;
    slicer_.cut(std::min<std::uint64_t>(search_.budget - evaluations_,
                                        by_terms ? UINT64_MAX : context_.evaluator.points_per_slice()));
  }
}

/// A slice of which nothing passes is done with at once.
void Run::screen_slice() {
  if (screened_ || slicer_.slice().empty()) return;
  const Batch& batch = slicer_.batch();
  const bool noisy = noise() || search_.finish.kind == Finish::Kind::averaging;
  constexpr std::size_t most_coordinates_kept = std::size_t{1} << 23;
  const bool keeps =
      batch.wants_every_cost && points_in(batch.groups) * context_.box.dimension() <= most_coordinates_kept;
  screen_->take(slicer_.slice(), {keeps, batch.afresh || noisy, !last_point_.empty()});
  screened_ = true;
  if (screen_->wanted().count == 0) absorb(Evaluation{});
}

void Run::start_batch() {
  Batch& batch = slicer_.begin_batch();
  outcome_.clear();
  if (screen_) screen_->begin_batch();
  abandoned_ = false;
  if (context_.box.free.empty() && batches_ == 0) {
    batch.groups.push_back(Group::uniform(1, {}));  // The box is one point.
  } else if (context_.box.free.empty() || evaluations_left() == 0 || !optimizer_->ask(batch)) {
    if (!lacks_value()) return end_search();
    last_point_ = best().point();
    batch.groups = {Group::points(1, last_point_.data())};
  }
  torn_ |= abandoned_ && screen_;  // Keys can be put back, but repairs cannot.
}

/// If nothing feasible has been found, the objective is called once at the end, for the value of the best point.
bool Run::lacks_value() const {
  return best().infeasibility() && std::isnan(best().infeasibility()->value) && evaluations_ < search_.budget;
}

void Run::end_search() { halt(evaluations_left() == 0 && !context_.box.free.empty() ? Stop::budget : Stop::finished); }

bool Run::note_best(const Evaluation& of_slice) {
  const std::span<const Group> slice = slicer_.slice();
  failed_points_ += of_slice.shortfall.skipped;
  evaluations_ += screen_ ? screen_->wanted().count : points_in(slice);
  std::optional<Evaluation> judged;
  const Evaluation& evaluation = screen_ ? judged.emplace(screen_->judge(slice, of_slice)) : of_slice;
  if (slicer_.batch().wants_every_cost) outcome_.add_values(evaluation.values);
  std::optional<Infeasibility> infeasibility;
  for (std::size_t g = 0, first = 0; g < slice.size(); first += slice[g++].count) {
    if (!outcome_.offer(slice[g], evaluation.best[g]) || !screen_) continue;
    const Assessment winner = screen_->assessment_at(first + evaluation.best[g].index);
    outcome_.set_winner(winner.point);
    infeasibility = winner.violation > 0 ? std::optional(Infeasibility{winner.value, winner.violation}) : std::nullopt;
  }
  slicer_.drop_slice();
  screened_ = false;
  const double cost = outcome_.best_cost();
  const bool improved = cost < best().cost();
  // Passes move the point that the optimiser holds even on a tie. The best point follows it, or the answer would depend
  // on when a checkpoint last took a copy.
  const bool moved = outcome_.winners_recipe().source == Source::passes && cost == best().cost() && best().exists();
  const bool valued = !last_point_.empty() && cost < infinity;
  if (!improved && !moved && !valued) return false;
  // The optimiser will have the point only if it is about to be told of it, and of no other.
  if (outcome_.winners_recipe().by_terms() && !wants_values() && between_batches() && cost > -infinity) {
    standing_.best.leave_with(*optimizer_, cost);
  } else {
    standing_.best.replace(outcome_.winner(), cost, infeasibility);
  }
  return improved;
}

void Run::note_in_trace(double cost) {
  if (!trace_.has_reached(cost)) trace_.note(evaluations_, cost, seconds());
}

void Run::absorb(const Evaluation& evaluation) {
  const bool improved = note_best(evaluation);
  // Slices differ from one back end to another, so whatever decides the answer waits for the end of the batch.
  const bool spent = evaluations_ == search_.budget;
  if (between_batches() || spent) {
    ++batches_;
    if (best().feasible()) note_in_trace(best().cost());
    // Nothing can beat it, and stopping here spares every optimiser the arithmetic of an infinitely good cost.
    if (best().cost() == -infinity) halt(Stop::unbounded);
    if (!last_point_.empty() || (context_.box.free.empty() && !lacks_value())) end_search();
    if (stop_ == Stop::running && !context_.box.free.empty() && between_batches()) end_batch();
    if (reached_target(improved)) halt(Stop::target);
    if (spent || (evaluations_left() == 0 && !lacks_value())) end_search();
  }
  if (watch_.observer && !watch_.observer(*this)) halt(Stop::callback);
}

std::optional<Stint> Run::next_stint() {
  if (!between_batches() || !best().exists() || (watch_.observer && !watch_.may_miss_batches)) return std::nullopt;
  halt(outside_stop());
  const std::optional<Lent> lent = stop_ == Stop::running ? optimizer_->lend() : std::nullopt;
  if (!lent) return std::nullopt;
  return Stint{*lent, {keys_.peek(), search_.budget - evaluations_, best().cost(), search_.target_cost}};
}

std::optional<Probe> Run::foresee() {
  return between_batches() && stop_ == Stop::running ? optimizer_->foresee() : std::nullopt;
}

void Run::absorb(const Stint& stint) {
  double least = best().cost();
  for (const double cost : stint.best_costs) {
    evaluations_ += std::min<std::uint64_t>(stint.lent.batch, search_.budget - evaluations_);
    if (cost < least) note_in_trace(least = cost);
  }
  batches_ += stint.best_costs.size();
  if (!stint.best_point.empty()) standing_.best.replace(stint.best_point, least, std::nullopt);
  keys_.skip_to(stint.account.next_key);
  standing_.update(evaluations_left());
  abandoned_ = false;
  optimizer_->take_back();
  torn_ = abandoned_;
  if (least == -infinity) halt(Stop::unbounded);
  if (stint.best_costs.back() <= search_.target_cost) halt(Stop::target);
  if (evaluations_ == search_.budget) halt(Stop::budget);
  if (watch_.observer && !watch_.observer(*this)) halt(Stop::callback);
}

void Run::end_batch() {
  abandoned_ = false;
  if (!slicer_.batch().preliminary) standing_.note_typical(outcome_.costs());
  standing_.update(evaluations_left());
  optimizer_->tell(outcome_);
  // An optimiser that is told to abandon its work while it learns leaves that half done.
  torn_ = abandoned_;
}

/// A cost that was kept up term by term must be confirmed by a full evaluation, and a noisy one by a mean.
bool Run::reached_target(bool improved) const {
  if (noise() && search_.settings.goal() == Goal::best) return noise()->error && best().cost() <= search_.target_cost;
  if (slicer_.batch().preliminary || outcome_.best_cost() > search_.target_cost || !best().feasible()) return false;
  return !by_terms_ || (improved && full_cost_of(best().point()) <= search_.target_cost);
}

void Run::salvage(const Evaluation& evaluation) {
  torn_ = true;
  note_best(evaluation);
  evaluations_ -= evaluation.shortfall.points;
  halt(evaluation.shortfall.failure         ? Stop::failed
       : outside_stop() == Stop::time_limit ? Stop::time_limit
                                            : Stop::interrupted);
}

void Run::serialize(Serializer& state) {
  state.field("incremental", by_terms_);
  state.field("evaluations", evaluations_);
  state.require(evaluations_ <= search_.budget, "number of evaluations");
  state.optional_field("batches", batches_);
  state.optional_field("failed points", failed_points_);
  bool on_target = stop_ == Stop::target;
  state.field("on target", on_target);
  keys_.serialize(state);
  if (screen_) state.within("screen", [&] { screen_->serialize(state); });
  standing_.serialize(state, context_.box);
  standing_.update(evaluations_left());
  state.within("trace", [&] { trace_.serialize(state); });
  state.within("optimiser", [&] { optimizer_->serialize(state); });
  if (!state.restoring()) return;
  if (best().feasible()) note_in_trace(best().cost());  // It is the first row if the file had no trace.
  if (best().cost() == -infinity) halt(Stop::unbounded);
  if (context_.box.free.empty() && evaluations_ > 0) halt(Stop::finished);
  if (on_target && best().cost() <= search_.target_cost) halt(Stop::target);
  if (evaluations_left() == 0 && !lacks_value()) halt(Stop::budget);
}

std::uint64_t Run::constraint_evaluations() const {
  if (!screen_) return 0;
  return screen_->constraint_evaluations() + checks_of_optima_ +
         (problem().returned_constraints > 0 ? evaluations_ : 0);
}

double Run::best_value() const {
  if (best().infeasibility()) return best().infeasibility()->value;
  return best().exists() ? value_of(full_cost_.value_or(best().cost())) : not_a_number;
}

std::vector<Optimum> Run::optima() const {
  if (!best().feasible()) return {};
  std::vector<Candidate> others = optimizer_->minima();
  std::erase_if(others, [&](const Candidate& other) { return other.cost > standing_.worst_wanted(); });
  if (screen_ && !others.empty()) {
    // An optimiser may hold a point as it asked for it. The run's own repairs must not notice these.
    Feasibility feasibility(problem(), context_.evaluator.hardware(), search_.start);
    for (Candidate& other : others) other.cost = feasibility.admit(other.x) ? other.cost : infinity;
    checks_of_optima_ += feasibility.constraints().evaluations();
  }
  std::vector<Optimum> found;
  for (Candidate& minimum : distinct_optima(context_, std::move(others), optimizer_->separation())) {
    const double cost = by_terms_ ? full_cost_of(minimum.x) : minimum.cost;
    found.push_back({std::move(minimum.x), value_of(cost)});
  }
  return found;
}

std::vector<Optimum> Run::population() const {
  std::vector<Optimum> members;
  for (Candidate& member : optimizer_->population()) {
    if (member.cost < infeasible_cost) members.push_back({std::move(member.x), value_of(member.cost)});
  }
  return members;
}

std::vector<TraceRow> Run::trace() const {
  if (!best().feasible()) return {};
  return trace_.ending_with(evaluations_, full_cost_.value_or(best().cost()), maximizes());
}

namespace {

/// Returns whether any run went on.
bool share_stints(Engine& engine, std::span<Run* const> runs) {
  std::vector<Stint> stints;
  std::vector<Run*> owners;
  for (Run* run : runs) {
    std::optional<Stint> stint = run->next_stint();
    if (!stint) continue;
    stints.push_back(std::move(*stint));
    owners.push_back(run);
  }
  if (!stints.empty()) engine.run(stints);
  bool went_on = false;
  for (std::size_t k = 0; k < stints.size(); ++k) {
    if (stints[k].best_costs.empty()) continue;
    owners[k]->absorb(stints[k]);
    went_on = true;
  }
  return went_on;
}

/// Whatever the runs want of a GPU before their next batches, they get together.
void share_device_work(Evaluator& evaluator, std::span<Run* const> runs) {
  while (evaluator.is_all_engine() && share_stints(evaluator.engine(), runs)) {
  }
  std::vector<Probe> probes;
  for (Run* run : runs) {
    if (const std::optional<Probe> probe = run->foresee()) probes.push_back(*probe);
  }
  if (!probes.empty()) evaluator.engine().measure(probes);
}

}  // namespace

void drive(Evaluator& evaluator, std::span<Run* const> runs, std::uint64_t steps) {
  std::vector<Run*> live(runs.begin(), runs.end());
  std::vector<std::span<const Group>> slices;  // Of the live runs.
  std::vector<Group> groups;
  Evaluation::Room room;
  for (; steps > 0; --steps) {
    if (evaluator.engine().on_device()) share_device_work(evaluator, live);
    groups.clear();
    slices.clear();
    std::erase_if(live, [&](Run* run) {
      const std::span<const Group> slice = run->next_slice();
      if (slice.empty()) return true;
      std::ranges::copy(slices.emplace_back(slice), std::back_inserter(groups));
      return false;
    });
    if (live.empty()) return;
    Evaluation evaluation = evaluator.evaluate(groups, std::ranges::any_of(live, &Run::wants_values), room);
    if (evaluation.shortfall) {
      live.front()->salvage(evaluation);
      if (evaluation.shortfall.failure) std::rethrow_exception(evaluation.shortfall.failure);
      return;
    }
    for (std::size_t k = 0; k < live.size(); ++k) live[k]->absorb(evaluation.take(slices[k]));
  }
}

void drive(Evaluator& evaluator, std::deque<Run>& runs, std::uint64_t steps) {
  std::vector<Run*> all(runs.size());
  std::ranges::transform(runs, all.begin(), [](Run& run) { return &run; });
  drive(evaluator, all, steps);
}

}  // namespace blastopt::detail
