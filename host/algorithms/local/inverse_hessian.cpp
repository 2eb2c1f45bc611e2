#include "host/algorithms/local/inverse_hessian.hpp"

#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t fewest_steps_remembered = 5;
constexpr std::size_t most_steps_remembered = 40;
/// In many variables a descent is long, and its old steps mislead more than they help.
constexpr std::size_t most_coordinates_remembered = 1 << 14;

/// The product of two lists over the variables whose `moves` is 1. Four sums do not wait for one another.
double product_over(std::span<const double> moves, std::span<const double> a, std::span<const double> b) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + 4 <= a.size(); k += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += moves[k + lane] * a[k + lane] * b[k + lane];
  }
  for (; k < a.size(); ++k) sums[0] += moves[k] * a[k] * b[k];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void add_times(double factor, std::span<const double> term, std::span<double> sum) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * term[k];
}

}  // namespace

std::size_t InverseHessian::steps_remembered(std::size_t variables) {
  const std::size_t fit = most_coordinates_remembered / std::max<std::size_t>(variables, 1);
  return std::clamp(std::min(fit, 2 * variables + 4), fewest_steps_remembered, most_steps_remembered);
}

void InverseHessian::learn(std::vector<double> step, std::vector<double> slope_change) {
  if (!(std::inner_product(step.begin(), step.end(), slope_change.begin(), 0.0) > 0)) return;
  if (pairs_.size() == steps_remembered(step.size())) pairs_.pop_back();
  pairs_.push_front({std::move(step), std::move(slope_change)});
}

// The two loops of Nocedal and Wright's algorithm 7.4, over the variables that move.
std::vector<double> InverseHessian::newton_step(std::span<const double> slopes, std::span<const double> scales) const {
  std::vector<double> moves(scales.size());
  std::ranges::transform(scales, moves.begin(), [](double scale) { return scale > 0 ? 1 : 0; });
  std::vector<double> step(slopes.size());
  add_times(-1, slopes, step);

  std::vector<double> rho(pairs_.size());
  std::vector<double> alpha(pairs_.size());
  double gamma = 0;
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto& [s, y] = pairs_[k];
    const double convexity = product_over(moves, s, y);
    if (!(convexity > 0)) continue;
    rho[k] = 1 / convexity;
    if (gamma == 0) gamma = convexity / product_over(scales, y, y);
    alpha[k] = rho[k] * product_over(moves, s, step);
    add_times(-alpha[k], y, step);
  }
  for (std::size_t k = 0; k < step.size(); ++k) step[k] *= (gamma > 0 ? gamma : 1) * scales[k];
  for (std::size_t k = pairs_.size(); k-- > 0;)
    add_times(alpha[k] - rho[k] * product_over(moves, pairs_[k].y, step), pairs_[k].s, step);
  for (std::size_t k = 0; k < step.size(); ++k) step[k] *= moves[k];
  return step;
}

void InverseHessian::serialize(Serializer& state, std::size_t variables) {
  std::size_t count = pairs_.size();
  state.field("steps", count);
  state.require(count <= steps_remembered(variables), "number of steps");
  pairs_.resize(count, {std::vector<double>(variables), std::vector<double>(variables)});
  for (std::size_t k = 0; k < count; ++k) {
    state.sized_field(fmt::format("step {}", k), pairs_[k].s);
    state.sized_field(fmt::format("slope change {}", k), pairs_[k].y);
  }
}

}  // namespace blastopt::detail
