#include "host/algorithms/local/feasible_differences.hpp"

#include <numbers>

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

/// The base keeps clear of an inequality by so many times what a difference changes it by, as its slopes may be old.
constexpr double clearance = 2;
/// Between two limits that lie close together, the steps shrink tenfold up to so many times.
constexpr int most_shortenings = 3;
constexpr double coarsening = 1000;
/// That of a value with six or seven digits.
constexpr double coarsest_epsilon = 1e-7;

}  // namespace

FeasibleDifferences::FeasibleDifferences(Context& context)
    : context_(&context),
      epsilon_(context.evaluator.engine().epsilon()),
      gradient_(context.box.dimension()),
      steps_(gradient_.size()),
      slopes_(constraints().bounds().size() * gradient_.size()) {}

bool FeasibleDifferences::coarsen() {
  if (epsilon_ >= coarsest_epsilon) return false;
  epsilon_ *= coarsening;
  return true;
}

// A callback's slopes are those of the last point, so a first attempt may break an inequality. The second has what the
// first has shown. If even its base fails, the third keeps to the sample, and does without what will not fit.
void FeasibleDifferences::ask(Batch& batch, const Sample& here) {
  const std::size_t dimension = here.x.size();
  const std::size_t rows = constraints().size();
  constraints().differentiate(here.x, slopes_);
  for (int attempt = 1;; ++attempt) {
    for (const std::size_t d : variables())
      steps_[d] = difference_step(here.x, d, context_->scales.width_at(d, here.x[d]), epsilon_);
    const std::vector<double> base = attempt < 3 ? inner_point(here) : here.x;
    const std::vector<double> points = points_around(base, here);
    const std::vector<double> values = constraints().values_at(points);
    const auto at_base = base == here.x ? std::span(here.values).first(rows) : std::span(values).last(rows);
    bool all_fit = true;
    for (std::size_t k = 0; k < variables().size(); ++k) {
      const std::size_t d = variables()[k];
      const std::span<const double> nudged = std::span(values).subspan(k * rows, rows);
      note_slopes(d, points[k * dimension + d] - base[d], at_base, nudged, 0);
      all_fit &= constraints().meet_inequalities(nudged);
    }
    if (constraints().meet_inequalities(at_base) && (all_fit || attempt > 1))
      return points_.ask(*context_, batch, points, values);
  }
}

std::vector<double> FeasibleDifferences::inner_point(const Sample& here) {
  const Landscape& box = context_->problem.landscape;
  std::vector<double> rows;  // With each variable's step as its unit.
  std::vector<Interval> slacks;
  std::vector<double> margins;
  bool crowded = false;
  for (std::size_t row = 0; row < constraints().size(); ++row) {
    if (constraints().is_equality(row)) continue;
    double margin = 0;
    for (const std::size_t d : variables())
      margin = std::max(margin, clearance * std::abs(rows.emplace_back(slopes_of(row)[d] * steps_[d])));
    const auto [lower, upper] = constraints().bounds()[row];
    slacks.push_back({lower - here.values[row], upper - here.values[row]});
    margins.push_back(margin);
    crowded |= std::min(-slacks.back().lower, slacks.back().upper) < margin;
  }
  if (!crowded) return here.x;

  const Polyhedron polyhedron(std::move(rows), variables().size(), std::vector<bool>(slacks.size()));
  std::vector<Interval> room;
  for (const std::size_t d : variables())
    room.push_back({(box.lower[d] - here.x[d]) / steps_[d], (box.upper[d] - here.x[d]) / steps_[d]});
  const auto way_in = [&](double share) {
    std::vector<Interval> limits = slacks;
    bool possible = true;
    for (std::size_t k = 0; k < limits.size(); ++k) {
      limits[k] = {limits[k].lower + share * margins[k], limits[k].upper - share * margins[k]};
      possible &= limits[k].lower <= limits[k].upper;
    }
    Polyhedron::Nearest way = polyhedron.shortest_step(limits, room);
    way.inside &= possible;
    return way;
  };
  // With no room at all, as where a switch holds a variable at 0, the rest still get what they need.
  Polyhedron::Nearest way = way_in(1);
  double share = 1;
  for (int shortenings = 1; !way.inside && shortenings <= most_shortenings; ++shortenings) {
    const double shorter = portable_exp(-shortenings * std::numbers::ln10);
    if (Polyhedron::Nearest other = way_in(shorter); other.inside)
      std::tie(way, share) = std::pair(std::move(other), shorter);
  }
  std::vector<double> base = here.x;
  for (std::size_t k = 0; k < variables().size(); ++k) {
    const std::size_t d = variables()[k];
    base[d] = std::clamp(base[d] + way.point[k] * steps_[d], box.lower[d], box.upper[d]);
    steps_[d] *= share;
  }
  return base;
}

/// A step goes up, unless that would leave the box or seems to break an inequality.
std::vector<double> FeasibleDifferences::points_around(const std::vector<double>& base, const Sample& here) {
  const Landscape& box = context_->problem.landscape;
  std::vector<double> shift = base;
  add_multiple(shift, -1, here.x);
  std::vector<double> at_base(constraints().size());
  for (std::size_t row = 0; row < at_base.size(); ++row) at_base[row] = here.values[row] + dot(shift, slopes_of(row));
  std::vector<double> points;
  for (const std::size_t d : variables()) {
    std::vector<double> expected = at_base;
    for (std::size_t row = 0; row < expected.size(); ++row) expected[row] += slopes_of(row)[d] * steps_[d];
    const bool down = base[d] + steps_[d] > box.upper[d] ||
                      (!constraints().meet_inequalities(expected) && base[d] - steps_[d] >= box.lower[d]);
    points.insert(points.end(), base.begin(), base.end());
    points[points.size() - base.size() + d] = std::max(box.lower[d], base[d] + (down ? -steps_[d] : steps_[d]));
  }
  if (base != here.x) points.insert(points.end(), base.begin(), base.end());
  return points;
}

void FeasibleDifferences::note_slopes(std::size_t d, double step, std::span<const double> from,
                                      std::span<const double> to, std::size_t first_row) {
  for (std::size_t row = first_row; row < to.size(); ++row) {
    const double slope = (to[row] - from[row]) / step;
    if (constraints().is_called(row)) slopes_of(row)[d] = std::isfinite(slope) ? slope : 0;
  }
}

void FeasibleDifferences::tell(const Sample& here) {
  const Sample base = points_.size() > variables().size() ? points_.sample(*context_, variables().size()) : here;
  for (std::size_t k = 0; k < variables().size(); ++k) {
    const std::size_t d = variables()[k];
    const Sample nudged = points_.sample(*context_, k);
    const double step = nudged.x[d] - base.x[d];
    const double slope = (nudged.cost - base.cost) / step;
    const bool known = std::isfinite(slope) && constraints().meet_inequalities(nudged.values);
    gradient_[d] = known ? slope : 0;
    steps_[d] = known ? std::abs(step) : 0;
    note_slopes(d, known ? step : infinity, base.values, nudged.values, constraints().size());
  }
}

void FeasibleDifferences::serialize(Serializer& state) {
  state.field("epsilon", epsilon_);
  state.sized_field("gradient", gradient_);
  state.sized_field("steps", steps_);
  state.sized_field("slopes", slopes_);
  state.require(epsilon_ > 0 && epsilon_ < 1, "epsilon");
}

}  // namespace blastopt::detail
