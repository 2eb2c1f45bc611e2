#include "host/algorithms/local/sqp.hpp"

namespace blastopt::detail {
namespace {

/// Of its differences and its slopes, which bounds the memory.
constexpr std::size_t most_entries_for_sqp = std::size_t{1} << 22;

constexpr Effort effort_for_a_start{.steps = 60, .measurements = 25, .moves_integers = true, .thrifty = false};
/// If a trial needs more, it has gone too far.
constexpr Effort effort_for_a_trial{.steps = 12, .measurements = 1, .moves_integers = false, .thrifty = false};

/// Armijo's condition.
constexpr double least_share_of_promise = 1e-4;
constexpr std::uint32_t most_trials = 8;
constexpr std::uint32_t most_sqp_stalls = 8;
/// So many steps in a row, each after so many failed trials, are creeping up to a kink or a jump. The same number that
/// could not meet the linearised constraints, and did not halve the violation, have most likely no feasible point near.
constexpr std::uint32_t most_crawls = 4;
constexpr std::uint32_t trials_of_a_crawl = 3;
constexpr double share_short_of_a_bound = 0.9;
/// A step that fails has met only errors if it promised no more than so many times the least real gain.
constexpr double lenience = 1000;
constexpr double penalty_of_a_multiplier = 2;
// A constraint that comes with the objective is aimed at from inside, by these shares of its excess and of what a
// difference changes it by. The last points must be feasible to count.
constexpr double overshoot_of_an_excess = 0.05;
constexpr double margin_of_a_difference = 1e-3;
constexpr double fading_of_a_step = 0.7;

}  // namespace

bool Sqp::suits(const Context& context) {
  if (!context.problem.has_own_constraints()) return false;
  const Feasibility& feasibility = context.screen->feasibility();
  const std::size_t size = feasibility.continuous().size();
  // Where repairs are cheap, L-BFGS on repaired points does better than a model with one curvature.
  const bool needed = context.problem.has_costly_constraints() || context.problem.returned_constraints > 0;
  return size > 0 && (size <= largest_dense_model || needed) && feasibility.constraints().can_be_differentiated() &&
         (size + feasibility.constraints().bounds().size()) * context.box.dimension() <= most_entries_for_sqp;
}

Sqp::Sqp(Context& context, std::vector<double> from, double reach)
    : context_(&context),
      reach_(reach),
      differences_(context),
      model_(variables().size()),
      best_{std::move(from)},
      multipliers_(constraints().bounds().size()),
      penalties_(multipliers_.size()) {}

void Sqp::ask(Batch& batch) {
  if (stage_ == Stage::differencing) return differences_.ask(batch, here_);
  const bool starting = stage_ == Stage::starting;
  const std::vector<double> asked = starting ? context_->scales.to_user(best_.x) : trial_point();
  std::vector<double> x = asked;
  feasibility().round(x);
  std::vector<double> values = constraints().values_at(x);
  if (!starting) feasibility().adopt_slopes(differences_.slopes());
  feasibility().repair(x, values, asked, starting ? effort_for_a_start : effort_for_a_trial);
  trial_.ask(*context_, batch, x, values);
}

void Sqp::tell(std::span<const double> costs) {
  if (stage_ == Stage::differencing) return take_differences();
  if (costs[0] < best_.cost) best_ = {trial_.coordinates(), costs[0]};
  Sample trial = trial_.sample(*context_, 0);
  if (stage_ == Stage::searching) return take_trial(std::move(trial));
  here_ = std::move(trial);
  stage_ = is_usable(here_) ? Stage::differencing : Stage::rough;
}

bool Sqp::is_usable(const Sample& sample) const {
  return sample.cost < infeasible_cost && constraints().violation_of(sample.values) < infinity &&
         constraints().violation_of(std::span(sample.values).first(constraints().size())) == 0;
}

double Sqp::merit_of(const Sample& sample) const {
  if (!is_usable(sample)) return infinity;
  double merit = sample.cost;
  for (std::size_t row = constraints().size(); row < penalties_.size(); ++row)
    merit += penalties_[row] * constraints().excess(row, sample.values[row]);
  return merit;
}

std::vector<double> Sqp::Linearisation::of_lagrangian(std::span<const double> multipliers) const {
  std::vector<double> slopes = gradient;
  for (std::size_t k = 0; k < multipliers.size(); ++k) add_multiple(slopes, -multipliers[k], row(k));
  return slopes;
}

Sqp::Linearisation Sqp::linearise() const {
  const std::size_t size = variables().size();
  Linearisation slopes{std::vector<double>(size), std::vector<double>(multipliers_.size() * size)};
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t d = variables()[k];
    const double width = context_->scales.width_at(d, here_.x[d]);
    slopes.gradient[k] = differences_.gradient()[d] * width;
    for (std::size_t row = 0; row < multipliers_.size(); ++row)
      slopes.rows[row * size + k] = differences_.slopes()[row * here_.x.size() + d] * width;
  }
  return slopes;
}

void Sqp::reset_model(const Linearisation& slopes) {
  const double steepest = std::abs(std::ranges::max(slopes.gradient, {}, [](double slope) { return std::abs(slope); }));
  model_.reset(steepest > 0 ? steepest / reach_ : 1);
}

double Sqp::margin_of(std::size_t row) const {
  const std::span<const double> slopes = Rows{differences_.slopes(), here_.x.size()}[row];
  double margin = constraints().hair(row, here_.x, slopes);
  for (std::size_t d = 0; d < slopes.size() && row >= constraints().size(); ++d)
    margin += margin_of_a_difference * std::abs(slopes[d]) * differences_.steps()[d];
  return margin;
}

/// Where no step meets all the linearised constraints, it asks for ever less of the way to those that are broken.
std::optional<Polyhedron::Nearest> Sqp::solve_model(const Linearisation& slopes, std::span<const double> values) const {
  const SearchBox& box = context_->box;
  std::vector<Interval> room;
  for (const std::size_t d : variables()) {
    const double u = context_->scales.to_search(d, here_.x[d]);
    room.push_back(differences_.steps()[d] == 0
                       ? Interval{}
                       : Interval{(box.lower[d] - u) / box.width(d), (box.upper[d] - u) / box.width(d)});
  }
  for (double share = 1;; share /= 4) {
    std::vector<Interval> limits;
    std::vector<bool> equalities;
    bool broken = false;
    for (std::size_t row = 0; row < values.size(); ++row) {
      const auto [lower, upper] = constraints().bounds()[row];
      const double excess = constraints().excess(row, values[row]);
      const double margin = margin_of(row) + overshoot_of_an_excess * excess;
      // What holds may stay as it is.
      Interval limit{std::min(0.0, lower + margin - values[row]), std::max(0.0, upper - margin - values[row])};
      if (lower == upper) limit = {};
      if (row >= constraints().size() && excess > 0) limit.upper = share * (upper - margin - values[row]);
      broken |= limit.upper < 0;
      limits.push_back(limit);
      equalities.push_back(lower == upper);
    }
    auto found = model_.minimum(slopes.gradient, slopes.rows, std::move(equalities), std::move(limits), room);
    if (!found || found->inside || !broken || share < 0.01) return found;
  }
}

/// Less would be lost in rounding, in the errors of forward differences, or in the margins of the constraints.
double Sqp::least_real_gain() const {
  double gain = 4 * differences_.epsilon() * std::abs(here_.cost);
  for (std::size_t k = 0; k < variables().size(); ++k) {
    const std::size_t d = variables()[k];
    const double step = differences_.steps()[d] / context_->scales.width_at(d, here_.x[d]);
    gain += model_.curvature_along(k) * step * step / 4;
  }
  for (std::size_t row = 0; row < multipliers_.size(); ++row) gain += std::abs(multipliers_[row]) * margin_of(row);
  return gain;
}

std::vector<double> Sqp::trial_point() const {
  const SearchBox& box = context_->box;
  std::vector<double> x = here_.x;
  for (std::size_t k = 0; k < direction_.size(); ++k) {
    const std::size_t d = variables()[k];
    const double move = length_ * (direction_[k] + (bend_.empty() ? 0 : length_ * bend_[k])) * box.width(d);
    const double u = context_->scales.to_search(d, x[d]) + move;
    // A step to a bound must not miss it by rounding.
    const bool to_bound = box.clamped(d, u + 1e-9 * move) == (move > 0 ? box.upper[d] : box.lower[d]);
    if (move != 0) x[d] = context_->scales.to_user(d, box.clamped(d, to_bound ? u + move : u));
  }
  return x;
}

void Sqp::take_differences() {
  differences_.tell(here_);
  const Linearisation slopes = linearise();
  if (direction_.empty()) {
    reset_model(slopes);
  } else {
    std::vector<double> change = slopes.of_lagrangian(multipliers_);
    add_multiple(change, -1, lagrangian_);
    model_.learn(direction_, std::move(change));
  }
  const bool level = std::ranges::all_of(slopes.gradient, [](double slope) { return slope == 0; });
  if (!level || !is_feasible(here_)) return choose_direction(slopes);
  direction_.clear();
  if (!differences_.coarsen()) stage_ = Stage::rough;
}

void Sqp::choose_direction(const Linearisation& slopes) {
  std::optional<Polyhedron::Nearest> step = solve_model(slopes, here_.values);
  if (!step) {
    promise_ = infinity;
    return stall();
  }
  direction_ = std::move(step->point);
  multipliers_ = std::move(step->multipliers);
  lagrangian_ = slopes.of_lagrangian(multipliers_);
  promise_ = -dot(slopes.gradient, direction_);
  out_of_reach_ = false;
  for (std::size_t row = constraints().size(); row < penalties_.size(); ++row) {
    const double needed = penalty_of_a_multiplier * std::abs(multipliers_[row]);
    penalties_[row] = std::max(needed, (penalties_[row] + needed) / 2);  // Powell's rule.
    const double expected = here_.values[row] + dot(slopes.row(row), direction_);
    promise_ += penalties_[row] * (constraints().excess(row, here_.values[row]) - constraints().excess(row, expected));
    out_of_reach_ |= constraints().excess(row, expected) > margin_of(row);
  }
  stage_ = Stage::searching;
  bend_.clear();
  length_ = 1;
  trials_ = 0;
  if (is_feasible(here_) && promise_ <= least_real_gain()) stall();
}

void Sqp::take_trial(Sample trial) {
  const double gain = merit_of(here_) - merit_of(trial);
  const bool arrives = !is_feasible(here_) && is_feasible(trial) && gain > -lenience * least_real_gain();
  if (arrives || (gain > 0 && gain >= least_share_of_promise * length_ * promise_)) {
    for (std::size_t k = 0; k < direction_.size(); ++k) {
      const std::size_t d = variables()[k];
      const Scales& scales = context_->scales;
      direction_[k] = (scales.to_search(d, trial.x[d]) - scales.to_search(d, here_.x[d])) / context_->box.width(d);
    }
    const bool stays_out =
        out_of_reach_ && constraints().violation_of(trial.values) > constraints().violation_of(here_.values) / 2;
    here_ = std::move(trial);
    recent_gain_ = fading_of_a_step * recent_gain_ + gain;
    ++steps_;
    crawls_ = trials_ >= trials_of_a_crawl || stays_out ? crawls_ + 1 : 0;
    stage_ = crawls_ < most_crawls ? Stage::differencing : Stage::rough;
    return;
  }
  if (trials_++ == 0 && correct_for_curvature(trial)) return;
  // A logarithm or a quotient often has no value on a bound, and only there.
  if (trials_ == 1 && trial.cost == infinity && is_feasible(trial)) {
    length_ = share_short_of_a_bound;
    return;
  }
  // The minimum of a parabola through what is known.
  const double share = length_ * promise_ / (2 * (length_ * promise_ - gain));
  length_ *= gain > -infinity && share >= 0 ? std::clamp(share, 0.1, 0.5) : 0.3;
  if (trials_ >= most_trials || length_ * promise_ < least_real_gain()) stall();
}

/// A good step along a curved constraint breaks it a little, and may fail for that alone (the Maratos effect). The
/// model is then solved again, with what the trial has shown.
bool Sqp::correct_for_curvature(const Sample& trial) {
  if (!is_usable(trial) || is_feasible(trial)) return false;
  const Linearisation slopes = linearise();
  std::vector<double> values = here_.values;
  for (std::size_t row = constraints().size(); row < values.size(); ++row)
    values[row] = trial.values[row] - dot(slopes.row(row), direction_);
  std::optional<Polyhedron::Nearest> step = solve_model(slopes, values);
  if (!step) return false;
  add_multiple(step->point, -1, direction_);
  if (squared_length(step->point) > squared_length(direction_)) return false;
  bend_ = std::move(step->point);
  return true;
}

/// It has arrived, or else the Hessian or the differences have misled it.
void Sqp::stall() {
  double noise = least_real_gain();
  for (std::size_t row = 0; row < multipliers_.size(); ++row) {
    if (constraints().is_equality(row))
      noise += std::abs(multipliers_[row]) * constraints().tolerance_of(row) / lenience;
  }
  const bool precise = differences_.epsilon() == context_->evaluator.engine().epsilon();
  if (is_feasible(here_) && promise_ <= lenience * noise) {
    stage_ = precise ? Stage::converged : Stage::rough;
  } else if (++stalls_ < most_sqp_stalls && !model_.is_fresh()) {
    const Linearisation slopes = linearise();
    reset_model(slopes);
    choose_direction(slopes);
  } else {
    direction_.clear();
    stage_ = stalls_ < most_sqp_stalls && differences_.coarsen() ? Stage::differencing : Stage::rough;
  }
}

bool Sqp::cannot_reach(double cost, double patience) const {
  return steps_ > 1 && stage_ == Stage::searching && here_.cost - cost > patience * (recent_gain_ + promise_);
}

void Sqp::serialize(Serializer& state) {
  const std::size_t size = variables().size();
  state.field("reach", reach_);
  state.within("differences", [&] { differences_.serialize(state); });
  model_.serialize(state);
  state.enum_field("stage", std::span(&stage_, 1), stage_names);
  serialize_candidate(state, "best", best_, context_->box);
  serialize_points(state, "here", here_.x, SearchBox(context_->problem.landscape), 1);
  state.field("values", here_.values);
  state.field("cost", here_.cost);
  state.sized_field("multipliers", multipliers_);
  state.sized_field("penalties", penalties_);
  state.field("lagrangian", lagrangian_);
  state.field("direction", direction_);
  state.field("bend", bend_);
  state.field("length", length_);
  state.field("promise", promise_);
  state.field("recent gain", recent_gain_);
  state.field("steps", steps_);
  state.field("trials", trials_);
  state.field("stalls", stalls_);
  state.field("crawls", crawls_);
  state.field("out of reach", out_of_reach_);
  state.require(stage_ == Stage::starting || (!here_.x.empty() && here_.values.size() == multipliers_.size()), "here");
  state.require(
      direction_.empty() ? stage_ != Stage::searching : direction_.size() == size && lagrangian_.size() == size,
      "direction");
  state.require(bend_.empty() || bend_.size() == size, "bend");
  state.require(stage_ == Stage::starting || over() || is_usable(here_), "values");
}

}  // namespace blastopt::detail
