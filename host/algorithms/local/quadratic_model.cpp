#include "host/algorithms/local/quadratic_model.hpp"

#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// Neither scaling nor an update takes a curvature below this share of what it was.
constexpr double least_curvature_kept = 0.2;

/// The lower triangle L of a matrix L L'.
class CholeskyFactor {
 public:
  CholeskyFactor(std::vector<double> matrix, std::size_t size) : entries_(std::move(matrix)), size_(size) {
    for (std::size_t k = 0; k < size && exists; ++k) {
      const std::span<double> own = std::span(entries_).subspan(k * size, k);
      solve(own);
      const double square = entries_[k * size + k] - dot(own, own);
      exists = square > 1e-15 * entries_[k * size + k];
      entries_[k * size + k] = std::sqrt(square);
    }
  }

  /// Multiplies by the inverse of L.
  void solve(std::span<double> v) const {
    for (std::size_t k = 0; k < v.size(); ++k) v[k] = (v[k] - dot(v.first(k), row(k))) / row(k)[k];
  }

  /// And by that of L'.
  void solve_transposed(std::span<double> v) const {
    for (std::size_t k = size_; k-- > 0;) {
      v[k] /= row(k)[k];
      add_multiple(v.first(k), -v[k], row(k));
    }
  }

  bool exists = true;

 private:
  [[nodiscard]] std::span<const double> row(std::size_t k) const { return Rows{entries_, size_}[k]; }

  std::vector<double> entries_;
  std::size_t size_;
};

/// With one curvature, it is the shortest step from where the minimum would be without limits.
Polyhedron::Nearest round_minimum(double curvature, std::vector<double> gradient, std::vector<double> rows,
                                  std::vector<bool> equalities, std::vector<Interval> limits,
                                  std::span<const Interval> room) {
  std::vector<Interval> room_from_there;
  for (std::size_t k = 0; k < gradient.size(); ++k) {
    gradient[k] /= curvature;
    room_from_there.push_back({room[k].lower + gradient[k], room[k].upper + gradient[k]});
  }
  for (std::size_t row = 0; row < limits.size(); ++row) {
    const double shift = dot(gradient, Rows{rows, gradient.size()}[row]);
    limits[row] = {limits[row].lower + shift, limits[row].upper + shift};
  }
  Polyhedron::Nearest found =
      Polyhedron(std::move(rows), gradient.size(), std::move(equalities)).shortest_step(limits, room_from_there);
  add_multiple(found.point, -1, gradient);
  for (double& multiplier : found.multipliers) multiplier *= curvature;
  return found;
}

}  // namespace

void QuadraticModel::reset(double curvature) {
  std::ranges::fill(hessian_, 0);
  for (std::size_t at = 0; at < hessian_.size(); at += size_ + 1) hessian_[at] = curvature;
  fresh_ = true;
}

void QuadraticModel::learn(std::span<const double> step, std::vector<double> slope_change) {
  double met = dot(step, slope_change);
  if (!is_dense()) {
    if (const double curvature = met / dot(step, step); std::isfinite(curvature))
      hessian_[0] = std::max(curvature, least_curvature_kept * least_curvature_kept * hessian_[0]);
    fresh_ = false;
    return;
  }
  // The first curvature was only a guess.
  if (fresh_ && met > 0) reset(std::max(met / dot(step, step), 0.01 * curvature_along(0)));
  std::vector<double> expected_change(size_);
  for (std::size_t k = 0; k < size_; ++k) expected_change[k] = dot(step, Rows{hessian_, size_}[k]);
  double expected = dot(step, expected_change);
  if (!(expected > 0) || !std::isfinite(met + expected)) return;
  // BFGS is slow to unlearn too high a curvature, so all of it shrinks with what this step has met (Al-Baali, 1998).
  const double shrinkage = met > 0 ? std::clamp(met / expected, least_curvature_kept, 1.0) : 1;
  for (double& entry : hessian_) entry *= shrinkage;
  for (double& change : expected_change) change *= shrinkage;
  expected *= shrinkage;
  if (met < least_curvature_kept * expected) {
    const double share = (1 - least_curvature_kept) * expected / (expected - met);
    for (std::size_t k = 0; k < size_; ++k) slope_change[k] = std::lerp(expected_change[k], slope_change[k], share);
    met = least_curvature_kept * expected;
  }
  for (std::size_t k = 0; k < size_; ++k) {
    const std::span<double> row = std::span(hessian_).subspan(k * size_, size_);
    add_multiple(row, slope_change[k] / met, slope_change);
    add_multiple(row, -expected_change[k] / expected, expected_change);
  }
  fresh_ = false;
}

// In the coordinates L'd the model is a plain distance, so its minimum is the nearest point of a polyhedron.
std::optional<Polyhedron::Nearest> QuadraticModel::minimum(std::vector<double> gradient, std::vector<double> rows,
                                                           std::vector<bool> equalities, std::vector<Interval> limits,
                                                           std::span<const Interval> room) const {
  if (!is_dense())
    return round_minimum(hessian_[0], std::move(gradient), std::move(rows), std::move(equalities), std::move(limits),
                         room);
  const CholeskyFactor factor(hessian_, size_);
  if (!factor.exists) return std::nullopt;
  const std::size_t count = limits.size();
  limits.insert(limits.end(), room.begin(), room.end());
  equalities.resize(limits.size());
  rows.resize(limits.size() * size_);
  for (std::size_t k = 0; k < size_; ++k) rows[(count + k) * size_ + k] = 1;
  for (std::span<double> left = rows; !left.empty();) factor.solve(take(left, size_));
  for (double& slope : gradient) slope = -slope;
  factor.solve(gradient);

  Polyhedron::Nearest found =
      Polyhedron(std::move(rows), size_, std::move(equalities)).nearest(std::move(gradient), limits);
  factor.solve_transposed(found.point);
  for (std::size_t k = 0; k < size_; ++k) {
    const double pressure = found.multipliers[count + k];
    double& move = found.point[k];
    if (!std::isfinite(move)) return std::nullopt;
    move = pressure > 0 ? room[k].lower : pressure < 0 ? room[k].upper : std::clamp(move, room[k].lower, room[k].upper);
  }
  found.multipliers.resize(count);
  return found;
}

void QuadraticModel::serialize(Serializer& state) {
  state.sized_field("hessian", hessian_);
  state.field("fresh", fresh_);
}

}  // namespace blastopt::detail
