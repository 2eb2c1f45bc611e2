#include "host/problem/constraints/feasibility.hpp"

#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// The nudged points of a measurement are evaluated this many coordinates at a time.
constexpr std::size_t coordinates_nudged = 65'536;
/// Each point pays so many calls towards the next measurement, and more if it cannot be drawn towards the anchor.
constexpr double saving_of_a_point = 0.5;
constexpr double saving_in_need = 30;
/// Newton's method would only ever approach a curved limit. So a step aims inside a callback's by this share of its way
/// there, which saves several calls.
constexpr double overshoot_of_a_step = 0.1;
/// Slopes from elsewhere must leave no more than this share of the distance to feasibility.
constexpr double slowest_progress = 0.7;
constexpr double share_of_the_room = 1 - 1e-6;
constexpr int most_halvings = 4;
constexpr int most_integer_chains = 3;
constexpr int most_retractions = 3;
/// A point that would keep less of its way from the anchor would only be a copy of it.
constexpr double least_share_kept = 0.02;

}  // namespace

double difference_step(std::span<const double> x, std::size_t d, double width, double epsilon) {
  // Near 0 a variable's size says nothing, and in a vast box neither does its width.
  double usual = 0.01 * width;
  if (usual > 1 && std::abs(x[d]) < usual)
    usual =
        std::min(usual, std::max(1.0, 0.01 * std::abs(std::ranges::max(x, {}, [](double c) { return std::abs(c); }))));
  return std::min(std::sqrt(epsilon) * std::max(std::abs(x[d]), usual), 0.01 * width);
}

Feasibility::Feasibility(const Problem& problem, const Hardware& hardware, std::span<const double> start)
    : problem_(problem),
      box_(problem.landscape),
      scales_(problem, start),
      constraints_(problem, hardware),
      costly_(problem.has_costly_constraints()) {
  auto integer = problem.integers.begin();
  for (std::size_t d = 0; d < box_.dimension(); ++d) {
    if (integer != problem.integers.end() && integer->index == d) {
      ++integer;
    } else if (box_.lower[d] < box_.upper[d]) {
      continuous_.push_back(d);
    }
  }
  if (problem.constraints.empty() || !constraints_.can_be_differentiated()) return;
  slopes_.resize(constraints_.size() * box_.dimension());
  constraints_.differentiate(box_.lower, slopes_);
}

void Feasibility::round(std::span<double> rows) const {
  const std::size_t dimension = box_.dimension();
  for (double* x = rows.data(); x < rows.data() + rows.size(); x += dimension) {
    if (problem_.built_in_constraint.repair != nullptr) {
      problem_.built_in_constraint.repair(x);
      for (std::size_t d = 0; d < dimension; ++d) x[d] = std::clamp(x[d], box_.lower[d], box_.upper[d]);
    }
    for (const auto& [d, range] : problem_.integers) x[d] = std::clamp(std::rint(x[d]), range.lower, range.upper) + 0.0;
  }
}

bool Feasibility::admit(std::span<double> x) {
  const std::vector<double> asked(x.begin(), x.end());
  round(x);
  std::vector<double> values = constraints_.values_at(x);
  repair(x, values, asked);
  return constraints_.violation_of(values) == 0;
}

void Feasibility::repair(std::span<double> x, std::span<double> values, std::span<const double> asked, Effort effort) {
  if (slopes_.empty()) return;
  savings_ = std::min(savings_ + saving_of_a_point, static_cast<double>(box_.dimension()));
  const double violation = constraints_.violation_of(values);
  if (violation > 0 && violation < infinity) {
    Point point{{x.begin(), x.end()}, {values.begin(), values.end()}};
    project(point, effort);
    if (!is_feasible(point) && effort.thrifty) retract(point);
    if (!is_feasible(point) && effort.moves_integers && !problem_.integers.empty()) {
      Point moved = point;
      move_integers(moved, asked);
      if (moved.x != point.x) project(moved, effort);
      if (constraints_.violation_of(moved.values) < constraints_.violation_of(point.values)) point = std::move(moved);
    }
    std::ranges::copy(point.x, x.begin());
    std::ranges::copy(point.values, values.begin());
  }
  note_depth(x, values);
}

Feasibility::Point Feasibility::evaluated(std::vector<double> x) {
  std::vector<double> values = constraints_.values_at(x);
  return {std::move(x), std::move(values)};
}

bool Feasibility::can_afford_slopes() const { return savings_ >= static_cast<double>(box_.dimension()); }

/// By forward differences inside the box. An integer variable moves by 1.
void Feasibility::measure_slopes(const Point& point) {
  const std::size_t dimension = box_.dimension();
  std::vector<std::pair<std::size_t, double>> nudges;
  for (const std::size_t d : continuous_) {
    const double step = difference_step(point.x, d, scales_.width_at(d, point.x[d]), 0x1p-52);
    nudges.emplace_back(d, point.x[d] + (point.x[d] + step <= box_.upper[d] ? step : -step));
  }
  for (const auto& [d, range] : problem_.integers) {
    if (range.lower < range.upper) nudges.emplace_back(d, point.x[d] + (point.x[d] < range.upper ? 1 : -1));
  }
  for (std::span<const std::pair<std::size_t, double>> left = nudges; !left.empty();) {
    const auto some = take(left, std::clamp<std::size_t>(coordinates_nudged / dimension, 1, left.size()));
    std::vector<double> rows;
    for (const auto& [d, nudged] : some) {
      rows.insert(rows.end(), point.x.begin(), point.x.end());
      rows[rows.size() - dimension + d] = nudged;
    }
    const std::vector<double> nearby = constraints_.values_at(rows);
    for (std::size_t at = 0; at < nearby.size(); ++at) {
      const std::size_t row = at % constraints_.size();
      const auto [d, nudged] = some[at / constraints_.size()];
      const double slope = (nearby[at] - point.values[row]) / (nudged - point.x[d]);
      if (constraints_.is_called(row)) slopes_of(row)[d] = std::isfinite(slope) ? slope : 0;
    }
  }
  measured_ = trusted_ = true;
  savings_ = std::max(0.0, savings_ - static_cast<double>(dimension));
}

void Feasibility::adopt_slopes(std::span<const double> slopes) {
  for (std::size_t row = 0; row < constraints_.size() && costly_ && !slopes_.empty(); ++row) {
    if (!constraints_.is_called(row)) continue;
    for (const std::size_t d : continuous_) slopes_of(row)[d] = slopes[row * box_.dimension() + d];
    measured_ = trusted_ = true;
  }
}

/// The least change, in box widths, that explains a step.
void Feasibility::correct_slopes(const Point& from, const Point& to) {
  constexpr double shortest = 1e-11;  // A shorter step shows only rounding.
  std::vector<double> step(box_.dimension());
  std::vector<double> weights(box_.dimension());
  double size = 0;
  for (std::size_t k = 0; k < continuous_.size(); ++k) {
    const std::size_t d = continuous_[k];
    step[d] = to.x[d] - from.x[d];
    weights[d] = step[d] / widths_[k] / widths_[k];
    size += from.x[d] / widths_[k] * (from.x[d] / widths_[k]);
  }
  const double square = dot(step, weights);
  for (std::size_t row = 0; row < constraints_.size() && square > shortest * shortest * size; ++row) {
    const double miss = (to.values[row] - from.values[row] - dot(slopes_of(row), step)) / square;
    if (constraints_.is_called(row) && std::isfinite(miss)) add_multiple(slopes_of(row), miss, weights);
  }
}

/// Newton's method, with the shortest steps that meet all the linearised constraints.
void Feasibility::project(Point& point, Effort effort) {
  if (continuous_.empty()) return;
  if (feasible_share(point) < least_share_kept) savings_ += saving_in_need;
  bool fresh = !costly_;  // Whether the slopes are this very point's.
  int halvings = 0;
  std::vector<double> aim;
  bool in_reach = true;
  for (int step = 0; step < effort.steps && !is_feasible(point); ++step) {
    if (costly_ && !trusted_) {
      if (effort.measurements-- == 0 || (effort.thrifty && measured_ && !can_afford_slopes())) return;
      measure_slopes(point);
      fresh = true;
    }
    if (halvings == 0) aim = newton_step(point, in_reach);
    Point trial = aim == point.x ? point : evaluated(aim);
    const double share_left = distance_from_feasible(trial) / distance_from_feasible(point);
    // Where exact slopes show no way in, further steps would only creep, and an ordinary point is not worth them.
    if (!in_reach && !costly_ && effort.thrifty) {
      if (share_left < 1) point = std::move(trial);
      return;
    }
    if (fresh && !(share_left < 1)) {
      if (aim == point.x || constraints_.are_linear() || ++halvings > most_halvings) return;
      for (const std::size_t d : continuous_) aim[d] = point.x[d] + (aim[d] - point.x[d]) / 2;
      continue;
    }
    if (costly_) correct_slopes(point, trial);
    if (share_left < 1) point = std::move(trial);
    trusted_ = share_left < slowest_progress;
    fresh = !costly_;
    halvings = 0;
  }
}

/// Returns where it ends, and says whether that meets all the linearised constraints.
std::vector<double> Feasibility::newton_step(const Point& point, bool& in_reach) {
  const std::size_t size = continuous_.size();
  if (!polyhedron_ || !constraints_.are_linear() || !scales_.is_identity()) {
    constraints_.differentiate(point.x, slopes_);
    widths_.clear();
    for (const std::size_t d : continuous_) widths_.push_back(scales_.width_at(d, point.x[d]));
    std::vector<double> rows;
    std::vector<bool> equalities;
    steepness_.clear();
    for (std::size_t row = 0; row < constraints_.size(); ++row) {
      for (std::size_t k = 0; k < size; ++k) rows.push_back(slopes_of(row)[continuous_[k]] * widths_[k]);
      equalities.push_back(constraints_.is_equality(row));
      steepness_.push_back(std::sqrt(squared_length(std::span(rows).last(size))));
    }
    polyhedron_.emplace(std::move(rows), size, std::move(equalities));
  }
  std::vector<Interval> limits;
  for (std::size_t row = 0; row < constraints_.size(); ++row) {
    const auto [lower, upper] = constraints_.bounds()[row];
    const double value = point.values[row];
    const double overshoot = constraints_.is_called(row) ? overshoot_of_a_step * constraints_.excess(row, value) : 0;
    // The rounding of the step itself counts too, as where a bound of 0 is met at the origin.
    const double hair = constraints_.hair(row, point.x, slopes_of(row)) + 1e-14 * constraints_.excess(row, value);
    const double margin = std::min(hair + overshoot, (upper - lower) / 2);
    limits.push_back(lower == upper ? Interval{lower - value, lower - value}
                                    : Interval{lower + margin - value, upper - margin - value});
  }
  std::vector<Interval> room;
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t d = continuous_[k];
    room.push_back({(box_.lower[d] - point.x[d]) / widths_[k], (box_.upper[d] - point.x[d]) / widths_[k]});
  }
  // Many an objective has no value on a bound, as x log x at 0. So a step stops short of them if it can.
  std::vector<Interval> inner_room = room;
  for (auto& [down, up] : inner_room) std::tie(down, up) = std::pair(share_of_the_room * down, share_of_the_room * up);
  Polyhedron::Nearest nearest = polyhedron_->shortest_step(limits, inner_room);
  if (!nearest.inside) nearest = polyhedron_->shortest_step(limits, room);
  in_reach = nearest.inside;
  const std::vector<double>& step = nearest.point;
  std::vector<double> x = point.x;
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t d = continuous_[k];
    x[d] = step[k] <= room[k].lower   ? box_.lower[d]
           : step[k] >= room[k].upper ? box_.upper[d]
                                      : std::clamp(x[d] + step[k] * widths_[k], box_.lower[d], box_.upper[d]);
  }
  return x;
}

/// Roughly, in box widths. The rows' own units may differ by many powers of ten.
double Feasibility::distance_from_feasible(const Point& point) const {
  double sum = 0;
  for (std::size_t row = 0; row < steepness_.size(); ++row) {
    const double excess = constraints_.excess(row, point.values[row]);
    if (steepness_[row] > 0 || excess == infinity) sum += excess / steepness_[row];
  }
  return sum;
}

const std::vector<double>& Feasibility::slopes_at(std::span<const double> x, std::span<const double> values) {
  if (slopes_.empty()) return slopes_;
  if (costly_ && (!measured_ || (!trusted_ && can_afford_slopes())))
    measure_slopes({{x.begin(), x.end()}, {values.begin(), values.end()}});
  if (!constraints_.are_linear()) constraints_.differentiate(x, slopes_);
  return slopes_;
}

void Feasibility::move_integers(Point& point, std::span<const double> asked) {
  for (int chains = 0; chains < most_integer_chains && !is_feasible(point); ++chains) {
    WholeMoves::Chain chain{point.x, point.values, {}};
    for (const auto& [d, range] : problem_.integers)
      chain.leanings.push_back(std::clamp(asked[d] - point.x[d], -0.5, 0.5));
    const bool promised = WholeMoves(problem_, constraints_, slopes_at(point.x, point.values)).complete(chain);
    if (!(constraints_.violation_of(chain.values) < constraints_.violation_of(point.values))) return;
    Point moved = evaluated(std::move(chain.x));
    trusted_ &= is_feasible(moved) || !promised;
    if (!(constraints_.violation_of(moved.values) < constraints_.violation_of(point.values))) return;
    point = std::move(moved);
  }
}

// The product of the slacks measures depth in any units.
void Feasibility::note_depth(std::span<const double> x, std::span<const double> values) {
  if (!costly_ || !problem_.integers.empty()) return;
  double depth = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const auto [lower, upper] = constraints_.bounds()[row];
    const double slack = std::min(values[row] - lower, upper - values[row]);
    if (!(slack > 0)) return;
    if (slack < infinity) depth += portable_log(slack);
  }
  if (depth <= anchor_depth_) return;
  anchor_ = {{x.begin(), x.end()}, {values.begin(), values.end()}};
  anchor_depth_ = depth;
}

/// Of the way from the anchor to a point, if the constraints were linear along it; 0 without an anchor.
double Feasibility::feasible_share(const Point& point) const {
  double share = anchor_.x.empty() ? 0 : 1;
  for (std::size_t row = 0; row < anchor_.values.size(); ++row) {
    const double excess = constraints_.excess(row, point.values[row]);
    if (excess > 0) share = std::min(share, 1 - excess / std::abs(point.values[row] - anchor_.values[row]));
  }
  return share;
}

/// Draws a point towards the anchor. That needs no slopes, and only one call if the constraints are convex.
void Feasibility::retract(Point& point) {
  Point trial = point;
  for (int retractions = 0; retractions < most_retractions; ++retractions) {
    const double reach = feasible_share(trial);
    if (!(reach >= least_share_kept)) return;
    const double share = std::max(reach - overshoot_of_a_step * (1 - reach), reach / 2);
    for (const std::size_t d : continuous_) trial.x[d] = std::lerp(anchor_.x[d], trial.x[d], share);
    trial = evaluated(std::move(trial.x));
    if (!is_feasible(trial)) continue;
    point = std::move(trial);
    return;
  }
}

void Feasibility::serialize(Serializer& state) {
  constraints_.serialize(state);
  if (!costly_ || (state.restoring() && !state.has("slopes"))) return;
  state.sized_field("slopes", slopes_);
  state.field("measured", measured_);
  state.field("trusted", trusted_);
  state.field("savings", savings_);
  state.field("anchor", anchor_.x);
  state.field("anchor values", anchor_.values);
  state.field("anchor depth", anchor_depth_);
  state.require(anchor_.x.empty()
                    ? anchor_.values.empty()
                    : anchor_.x.size() == box_.dimension() && anchor_.values.size() == constraints_.size(),
                "anchor");
}

}  // namespace blastopt::detail
