#include "host/algorithms/local/quasi_newton.hpp"

#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

/// From here on, evaluating only the terms that change repays the sums that it needs.
constexpr std::size_t least_for_terms = 20;
/// A trial may be so many times as long as the last step.
constexpr double reach_of_a_step = 4;
/// A gain of less than so many times the roughness says nothing.
constexpr double clear_of_roughness = 10;
/// A model that promises so many times the roughness, and is wrong, is not that of a smooth function.
constexpr double broken_promise = 1000;
/// A roughness of up to so many units in a cost's last place is ordinary rounding.
constexpr double ordinary_rounding = 16;
constexpr double far_beyond_rounding = 1000;
constexpr std::uint32_t most_stalls = 4;
constexpr std::uint32_t most_kinks = 3;
/// The curvatures are measured again after so many steps. That doubles each time that they have not changed, up to a
/// limit.
constexpr std::uint64_t steps_between_central = 6;
constexpr std::uint32_t most_doublings = 4;
constexpr double fading_of_a_gain = 0.7;

double longest_of(std::span<const double> step) {
  double longest = 0;
  for (const double move : step) longest = std::max(longest, std::abs(move));
  return longest;
}

}  // namespace

void require_memory_for_quasi_newton(const Context& context) {
  constexpr std::size_t other_rows = 24;  // Most are for central differences.
  const std::size_t rows = 2 * InverseHessian::steps_remembered(context.box.free.size()) + other_rows;
  require_memory(8 * static_cast<double>(rows * context.box.dimension()), "a quasi-Newton descent");
}

QuasiNewton::QuasiNewton(Context& context, Candidate from, double reach, Batching batching)
    : context_(&context),
      width_(batching.width),
      here_(std::move(from)),
      reach_(reach),
      differences_(context, reach, !batching.shared && context.box.free.size() >= least_for_terms),
      stage_(here_.cost < infeasible_cost ? Stage::differencing : Stage::starting) {}

std::vector<double> QuasiNewton::point_at(double length) const {
  const SearchBox& box = context_->box;
  std::vector<double> x = here_.x;
  for (std::size_t k = 0; k < direction_.size(); ++k) {
    const std::size_t d = box.free[k];
    x[d] = box.clamped(d, x[d] + length * direction_[k] * box.width(d));
  }
  return x;
}

void QuasiNewton::ask(Batch& batch) {
  if (stage_ == Stage::differencing) return differences_.ask(batch, here_, central_);
  lengths_ = line_.lengths_around(length_, stage_ == Stage::searching ? width_ : 1);
  trials_.clear();
  for (const double length : lengths_) std::ranges::copy(point_at(length), std::back_inserter(trials_));
  batch.add_rows(trials_, here_.x.size());
}

void QuasiNewton::tell(std::span<const double> costs) {
  if (stage_ == Stage::differencing) return take_differences(costs);
  if (stage_ == Stage::searching) return take_trials(costs);
  here_.cost = costs[0];
  stage_ = here_.cost < infeasible_cost ? Stage::differencing : Stage::rough;
}

void QuasiNewton::take_differences(std::span<const double> costs) {
  std::vector<double> slope_change = differences_.slopes();
  differences_.tell(costs, here_);
  if (central_) kinks_ = !differences_.resolved() && roughness_in_units() > far_beyond_rounding ? kinks_ + 1 : 0;
  const bool level = central_ && std::ranges::all_of(costs, [&](double cost) { return cost == here_.cost; });
  if (level || kinks_ >= most_kinks) {
    stage_ = Stage::rough;
    return;
  }
  if (!direction_.empty()) {
    std::ranges::transform(differences_.slopes(), slope_change, slope_change.begin(), std::minus{});
    inverse_hessian_.learn(std::move(direction_), std::move(slope_change));
  }
  double slope = choose_direction();
  if (!(slope < 0 && slope > -infinity) && !inverse_hessian_.empty()) {
    inverse_hessian_.forget();
    slope = choose_direction();
  }
  expected_gain_ = -slope / 2;
  gain_by_axes_ = std::max(gain_by_axes_, here_.cost - std::ranges::min(costs));
  length_ = std::min(1.0, reach_ / longest_of(direction_));
  if (!(expected_gain_ > differences_.roughness_at(here_.cost) && expected_gain_ < infinity) ||
      point_at(length_) == here_.x)
    return stall();
  stage_ = Stage::searching;
  line_.start(here_.cost, slope);
}

/// Whether a move in this direction would only press a variable against its bound.
bool QuasiNewton::is_held(std::size_t k, double move) const {
  const SearchBox& box = context_->box;
  const std::size_t d = box.free[k];
  return here_.x[d] == (move > 0 ? box.upper[d] : box.lower[d]);
}

/// Returns the slope along it.
double QuasiNewton::choose_direction() {
  const std::vector<double>& slopes = differences_.slopes();
  std::vector<double> scales(slopes.size());
  gain_by_axes_ = 0;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (slopes[k] == 0 || is_held(k, -slopes[k])) continue;
    scales[k] = 1 / differences_.curvatures()[k];
    gain_by_axes_ += slopes[k] * scales[k] * slopes[k] / 2;
  }
  direction_ = inverse_hessian_.newton_step(slopes, scales);
  double slope = 0;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (is_held(k, direction_[k])) direction_[k] = 0;
    slope += slopes[k] * direction_[k];
  }
  return slope;
}

void QuasiNewton::take_trials(std::span<const double> costs) {
  line_.note(lengths_, costs);
  // One more round of trials adds this share to the work of a step, and must add its square to the gain.
  const double share = 1 / static_cast<double>(divide_up(direction_.size(), width_) + 2);
  const double roughness = differences_.roughness_at(here_.cost);
  const std::optional<double> next = line_.next(share * share, roughness);
  if (next) {
    length_ = *next;
    return;
  }
  const double gain = here_.cost - line_.best_cost();
  if (gain == 0) return stall();
  step_to(line_.best_length(), line_.best_cost());
  bool lost = true;
  for (std::size_t k = 0; k < direction_.size() && lost; ++k)
    lost = std::abs(direction_[k]) <= differences_.forward_step(k, here_);
  if (lost || gain < clear_of_roughness * roughness) stall();
}

void QuasiNewton::step_to(double length, double cost) {
  const SearchBox& box = context_->box;
  Candidate there{point_at(length), cost};
  for (std::size_t k = 0; k < direction_.size(); ++k)
    direction_[k] = (there.x[box.free[k]] - here_.x[box.free[k]]) / box.width(box.free[k]);
  reach_ = std::max(reach_of_a_step * longest_of(direction_), reach_ / 2);
  recent_gain_ = fading_of_a_gain * recent_gain_ + (here_.cost - cost);
  here_ = std::move(there);
  ++steps_;
  stage_ = Stage::differencing;
  central_ = wants_central_differences();
}

bool QuasiNewton::wants_central_differences() const {
  const auto rounds = [&](bool central) {
    return divide_up(Differences::points_for(direction_.size(), central), width_);
  };
  const std::uint64_t period = steps_between_central << std::min(differences_.confirmations(), most_doublings);
  return stalls_ > 0 || kinks_ > 0 || steps_ % period == 0 || rounds(true) == rounds(false);
}

/// Of the cost's last place.
double QuasiNewton::roughness_in_units() const {
  const double roughness = differences_.roughness_at(here_.cost);
  return roughness == 0 ? 0 : roughness / std::abs(here_.cost) / context_->evaluator.engine().epsilon();
}

/// The differences have shown no way down. Better ones may, and otherwise it is over.
void QuasiNewton::stall() {
  const double roughness = differences_.roughness_at(here_.cost);
  const double grain = differences_.grain_at(here_);
  const bool arrived = std::max(expected_gain_, gain_by_axes_) <= broken_promise * roughness + grain &&
                       roughness <= context_->standing.noise_at(here_.cost) + grain;
  const bool may_sharpen = differences_.resolved() && roughness_in_units() > ordinary_rounding;
  direction_.clear();
  ++stalls_;
  if (central_ && arrived && (stalls_ > 1 || !may_sharpen)) {
    stage_ = Stage::converged;
  } else if (central_ && (!differences_.resolved() || stalls_ >= most_stalls)) {
    stage_ = Stage::rough;
  } else {
    stage_ = Stage::differencing;
    central_ = true;
  }
}

double QuasiNewton::curvature() const { return longest_of(differences_.curvatures()); }

bool QuasiNewton::is_within(double distance, double gain) const {
  return stage_ == Stage::searching && std::max(expected_gain_, gain_by_axes_) <= gain &&
         differences_.roughness_at(here_.cost) <= gain && longest_of(direction_) < distance;
}

bool QuasiNewton::cannot_reach(double cost, double patience) const {
  return steps_ > 0 && here_.cost - cost > patience * (recent_gain_ + expected_gain_);
}

void QuasiNewton::serialize(Serializer& state) {
  const std::size_t variables = context_->box.free.size();
  serialize_candidate(state, "here", here_, context_->box);
  state.field("reach", reach_);
  state.within("differences", [&] { differences_.serialize(state); });
  state.within("memory", [&] { inverse_hessian_.serialize(state, variables); });
  state.within("line", [&] { line_.serialize(state); });
  state.enum_field("stage", std::span(&stage_, 1), stage_names);
  state.field("central", central_);
  state.field("stalls", stalls_);
  state.field("kinks", kinks_);
  state.field("steps", steps_);
  state.field("direction", direction_);
  state.field("length", length_);
  state.field("expected gain", expected_gain_);
  state.field("gain by axes", gain_by_axes_);
  state.field("recent gain", recent_gain_);
  state.require(direction_.size() == variables || (direction_.empty() && stage_ != Stage::searching), "direction");
  state.require(!differences_.curvatures().empty() || (central_ && stage_ != Stage::searching), "curvatures");
}

}  // namespace blastopt::detail
