#include "host/algorithms/local/differences.hpp"

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

constexpr double first_step_of_reach = 1e-3;
/// Longer differences would say little of the point itself.
constexpr double longest_difference = 1e-3;
/// In units of a coordinate's last place, so that rounding the point does not spoil a slope.
constexpr double shortest_difference = 1000;
/// The places along one line, in steps, at which the roughness is probed.
constexpr std::array<double, 4> roughness_probes = {-2, -1, 1, 2};

/// A curvature is at least this share of its slope, so that a straight variable has a step of finite length.
constexpr double least_curvature_of_slope = 0.01;
/// A curvature is replaced only if it has changed by this factor. Any change spoils what L-BFGS has learnt a little.
constexpr double notable_change = 1.25;

/// Slopes from a cost to two others, and their offsets, which differ.
struct Chords {
  double first_offset, first_slope, second_offset, second_slope;

  [[nodiscard]] double curvature() const { return 2 * (first_slope - second_slope) / (first_offset - second_offset); }
  /// If one side has no finite cost, the other serves.
  [[nodiscard]] double slope() const {
    for (const double slope : {first_slope - curvature() * first_offset / 2, first_slope, second_slope}) {
      if (std::isfinite(slope)) return slope;
    }
    return 0;
  }
};

double rise(double from, double to) { return to < infeasible_cost ? to - from : infinity; }

}  // namespace

Differences::Differences(Context& context, double reach, bool by_terms)
    : context_(&context),
      increments_(by_terms ? context.evaluator.increments() : nullptr),
      epsilon_(context.evaluator.engine().epsilon()),
      first_step_(std::min(longest_difference, reach * std::max(first_step_of_reach, 100 * std::sqrt(epsilon_)))),
      slopes_(context.box.free.size()) {}

std::size_t Differences::points_for(std::size_t variables, bool central) {
  return central ? 2 * variables + roughness_probes.size() : variables;
}

// Rounding errors shrink with the cost. Whatever else is rough will show again in the next central differences.
double Differences::roughness_at(double cost) const {
  const double share = std::abs(cost) < measured_cost_ ? std::abs(cost) / measured_cost_ : 1;
  return std::max(epsilon_ * std::abs(cost), roughness_ * share);
}

double Differences::shortest_step(std::size_t k, const Candidate& point) const {
  const std::size_t d = context_->box.free[k];
  const double place = std::max(std::abs(point.x[d]) / context_->box.width(d), epsilon_);
  return std::min(shortest_difference * epsilon_ * place, 0.125);
}

double Differences::grain_at(const Candidate& point) const {
  double grain = 0;
  for (std::size_t k = 0; k < curvatures_.size(); ++k)
    grain += curvatures_[k] * shortest_step(k, point) * shortest_step(k, point) / 100;
  return grain;
}

// The step at which the errors from curvature and from roughness are equal.
double Differences::forward_step(std::size_t k, const Candidate& point) const {
  const double balanced = 2 * std::sqrt(roughness_at(point.cost) / curvatures_[k]);
  return std::max(balanced < longest_difference ? balanced : longest_difference, shortest_step(k, point));
}

// Their error from curvature is of a higher order, so their step goes with a cube root in place of a square root.
double Differences::central_step(std::size_t k, const Candidate& point) const {
  if (curvatures_.empty()) return std::max(first_step_, shortest_step(k, point));
  const double clearness = point.cost == 0 ? 1 : std::max(1.0, std::abs(point.cost) / roughness_at(point.cost));
  const double forward = forward_step(k, point);
  return std::max(forward, std::min(forward * portable_exp(portable_log(clearness) / 6), longest_difference));
}

void Differences::add_change(std::uint32_t d, double value) {
  changes_.coordinates.push_back(d);
  changes_.values.push_back(context_->box.clamped(d, value));
}

void Differences::ask(Batch& batch, const Candidate& point, bool central) {
  const SearchBox& box = context_->box;
  central_ = central;
  changes_.coordinates.clear();
  changes_.values.clear();
  changes_.ends.clear();
  const auto add_point = [&](std::uint32_t d, double offset) {
    add_change(d, point.x[d] + offset);
    changes_.ends.push_back(changes_.values.size());
  };
  for (std::size_t k = 0; k < box.free.size(); ++k) {
    const std::uint32_t d = box.free[k];
    double step = box.width(d) * (central ? central_step(k, point) : forward_step(k, point));
    if (point.x[d] + step > box.upper[d]) step = -step;
    add_point(d, step);
    if (central) add_point(d, box.clamped(d, point.x[d] - step) == point.x[d] - step ? -step : 2 * step);
  }
  if (central) add_roughness_probes(point);

  if (increments_ != nullptr) increments_->start(point.x.data(), tally_);
  const bool by_terms =
      increments_ != nullptr && std::ranges::all_of(tally_.parts, [](double part) { return std::isfinite(part); });
  batch.groups.push_back(Group::sparse(points_asked(), point.x.data(), changes_, by_terms ? &tally_ : nullptr));
  batch.wants_every_cost = true;
}

// The line moves every variable that has room, by uneven shares of its step, so that it crosses any kink.
void Differences::add_roughness_probes(const Candidate& point) {
  constexpr double golden_ratio = 1.618033988749895;
  const SearchBox& box = context_->box;
  for (const double place : roughness_probes) {
    for (std::size_t k = 0; k < box.free.size(); ++k) {
      const std::uint32_t d = box.free[k];
      const double share = 2 * std::fmod(golden_ratio * static_cast<double>(k + 1) + 0.25, 1.0) - 1;
      const double step = share * (changes_.values[2 * k] - point.x[d]);
      const bool has_room = 2 * std::abs(step) <= std::min(point.x[d] - box.lower[d], box.upper[d] - point.x[d]);
      add_change(d, point.x[d] + (has_room ? place * step : 0));
    }
    changes_.ends.push_back(changes_.values.size());
  }
}

/// Of a point that moves one variable, as rounding has left it.
double Differences::offset_of(std::size_t row, const Candidate& point) const {
  const std::size_t d = changes_.coordinates[row];
  return (changes_.values[row] - point.x[d]) / context_->box.width(d);
}

void Differences::tell(std::span<const double> costs, const Candidate& point) {
  if (central_) return tell_central(costs, point);
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    const double slope = rise(point.cost, costs[k]) / offset_of(k, point);
    slopes_[k] = std::isfinite(slope) ? slope : 0;
  }
}

void Differences::tell_central(std::span<const double> costs, const Candidate& point) {
  measure_roughness(costs.last(roughness_probes.size()), point.cost);
  curvatures_.resize(slopes_.size());
  ++confirmations_;
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    const double first = offset_of(2 * k, point);
    const double second = offset_of(2 * k + 1, point);
    const Chords chords{first, rise(point.cost, costs[2 * k]) / first, second,
                        rise(point.cost, costs[2 * k + 1]) / second};
    slopes_[k] = chords.slope();
    const double hidden = 4 * epsilon_ * std::abs(point.cost) / (first * first);
    double curvature = std::max(least_curvature_of_slope * std::abs(slopes_[k]), std::numeric_limits<double>::min());
    for (const double other : {std::abs(chords.curvature()), hidden}) {
      if (std::isfinite(other)) curvature = std::max(curvature, other);
    }
    if (std::max(curvature, curvatures_[k]) > notable_change * std::min(curvature, curvatures_[k])) {
      curvatures_[k] = curvature;
      confirmations_ = 0;
    }
  }
}

// The fourth difference of a cubic is 0, and that of independent errors has 70 times their variance.
void Differences::measure_roughness(std::span<const double> probes, double cost) {
  const double near = rise(cost, probes[1]) + rise(cost, probes[2]);
  const double far = rise(cost, probes[0]) + rise(cost, probes[3]);
  const double fourth = std::abs(far - 4 * near);
  resolved_ = fourth < 0.1 * std::abs(far);
  if (!std::isfinite(fourth)) return;
  roughness_ = fourth / std::sqrt(70.0);
  measured_cost_ = std::abs(cost) + std::abs(near);
}

void Differences::serialize(Serializer& state) {
  state.sized_field("slopes", slopes_);
  state.field("curvatures", curvatures_);
  state.field("first step", first_step_);
  state.field("roughness", roughness_);
  state.field("measured cost", measured_cost_);
  state.field("resolved", resolved_);
  state.field("confirmations", confirmations_);
  state.require(curvatures_.empty() || curvatures_.size() == slopes_.size(), "curvatures");
}

}  // namespace blastopt::detail
