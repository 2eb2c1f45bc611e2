#include "host/problem/scales.hpp"

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {

double Scales::Axis::coordinate_of(double x) const {
  return kind == Kind::logarithmic ? portable_log(x) : portable_asinh(portable_asinh((x - centre) / unit));
}

Scales::Scales(const Problem& problem, std::span<const double> start, double wide) : box_(&problem.landscape) {
  for (const std::size_t d : problem.open) set_axis(d, Kind::hyperbolic, start);
  for (const std::size_t d : problem.logarithmic) set_axis(d, Kind::logarithmic, start);
  for (std::size_t d = 0; d < box_->dimension() && wide < infinity; ++d) {
    const double lower = box_->lower[d];
    const double upper = box_->upper[d];
    const double least = lower > 0 ? lower : std::max(1.0, -upper);
    if (maps(d) || std::max(-lower, upper) < wide * least) continue;
    set_axis(d, lower > 0 ? Kind::logarithmic : Kind::hyperbolic, start);
    widened_.push_back(d);
  }
}

void Scales::set_axis(std::size_t d, Kind kind, std::span<const double> start) {
  if (box_->lower[d] == box_->upper[d]) return;
  axes_.resize(box_->dimension());
  Axis& axis = axes_[d] = {kind, std::clamp(0.0, box_->lower[d], box_->upper[d])};
  axis.unit = std::max({1.0, std::abs(axis.centre), start.empty() ? 0 : std::abs(start[d] - axis.centre)});
  axis.range = {axis.coordinate_of(box_->lower[d]), axis.coordinate_of(box_->upper[d])};
  if (!(axis.range.lower < axis.range.upper)) axis = {};  // The bounds differ only in their last digits.
  if (start.empty()) return;
  axis.start = start[d];
  axis.start_coordinate = to_search(d, start[d]);
}

Interval Scales::range(std::size_t d) const {
  return maps(d) ? axes_[d].range : Interval{box_->lower[d], box_->upper[d]};
}

double Scales::to_user(std::size_t d, double u) const {
  if (!maps(d)) return u;
  const Axis& axis = axes_[d];
  if (u == axis.start_coordinate) return axis.start;
  if (u <= axis.range.lower) return box_->lower[d];
  if (u >= axis.range.upper) return box_->upper[d];
  const double x =
      axis.kind == Kind::logarithmic ? portable_exp(u) : axis.centre + axis.unit * portable_sinh(portable_sinh(u));
  return std::clamp(x, box_->lower[d], box_->upper[d]);
}

double Scales::to_search(std::size_t d, double x) const {
  return maps(d) ? std::clamp(axes_[d].coordinate_of(x), axes_[d].range.lower, axes_[d].range.upper) : x;
}

std::vector<double> Scales::to_user(std::span<const double> rows) const {
  std::vector<double> mapped(rows.begin(), rows.end());
  const std::size_t size = axes_.size();
  for (std::size_t at = 0; at < rows.size() && !is_identity(); ++at) {
    // Finite differences and sparse shrapnel repeat most of the row before.
    mapped[at] = at >= size && rows[at] == rows[at - size] ? mapped[at - size] : to_user(at % size, rows[at]);
  }
  return mapped;
}

std::vector<double> Scales::to_search(std::span<const double> rows) const {
  std::vector<double> mapped(rows.begin(), rows.end());
  for (std::size_t at = 0; at < rows.size() && !is_identity(); ++at)
    mapped[at] = to_search(at % axes_.size(), rows[at]);
  return mapped;
}

double Scales::width_at(std::size_t d, double x) const {
  const auto [lower, upper] = range(d);
  if (!maps(d)) return upper - lower;
  const Axis& axis = axes_[d];
  if (axis.kind == Kind::logarithmic) return x * (upper - lower);
  const double outer = (x - axis.centre) / axis.unit;
  const double inner = portable_asinh(outer);
  return axis.unit * std::sqrt(1 + outer * outer) * std::sqrt(1 + inner * inner) * (upper - lower);
}

}  // namespace blastopt::detail
