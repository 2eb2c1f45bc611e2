#include "host/algorithms/cmaes/descent.hpp"

#include <algorithm>
#include <numeric>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// Long loops ask whether to stop after about this many operations.
constexpr std::size_t work_between_checks = 1 << 20;

// The rest of these constants are ours. They were tuned on COCO's bbob and CEC 2013, and lengths are in box widths.

/// While a descent keeps to its launch's basin, each failure divides sigma by this.
constexpr double opening_shrinkage = 3;
/// A point that is located this closely counts as found. It is about the root of a double's spacing, below which
/// costs near a smooth minimum differ only by rounding.
constexpr double located_spread = 1e-7;
/// A polished descent's costs must also agree this many times more closely than ties do, so that it cannot hide one.
constexpr double closer_than_a_tie = 100;
/// Below this spread few points cross a bound, and a mirror image no longer confuses.
constexpr double least_spread_to_penalise = 0.08;
/// The spread may not grow past this. Wider, it would see mostly mirror images of the box, and no slope.
constexpr double widest_spread = 0.2;
/// Costs that differ by this many units in the last place are equal.
constexpr double units_in_last_place = 4;
/// With this many digits of the mean settled, a descent that stops narrowing has met the objective's rounding errors.
constexpr double ten_digits = 1e-10;

void rank(std::span<const double> keys, std::vector<std::size_t>& order) {
  order.resize(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order,
                    [&](std::size_t a, std::size_t b) { return keys[a] != keys[b] ? keys[a] < keys[b] : a < b; });
}

/// Adds to each score the number of keys that are less than its own.
void add_ranks(std::span<const double> keys, std::vector<double>& scores) {
  std::vector<std::size_t> order;
  rank(keys, order);
  for (std::size_t place = 0, less = 0; place < order.size(); ++place) {
    if (keys[order[place]] != keys[order[less]]) less = place;
    scores[order[place]] += static_cast<double>(less);
  }
}

bool is_diagonal(const Context& context, const Launch& launch) {
  return launch.diagonal.value_or(context.box.free.size() > most_fully_covaried);
}

std::size_t population_of(const Context& context, const Launch& launch) {
  return launch.population > 0 ? launch.population : default_population(context.box.free.size());
}

}  // namespace

void require_memory_for(const Context& context, const Launch& launch) {
  const std::size_t rows =
      3 * population_of(context, launch) + (is_diagonal(context, launch) ? 0 : 2 * context.box.free.size());
  require_memory(8 * static_cast<double>(rows) * static_cast<double>(context.box.dimension()),
                 fmt::format("CMA-ES with a population of {}", population_of(context, launch)));
}

Descent::Descent(Context& context, Launch launch)
    : context_(&context),
      covariance_(context.box.free.size(), is_diagonal(context, launch)),
      parameters_(variables(), population_of(context, launch), covariance_.diagonal),
      mean_(launch.from.x),
      sigma_(launch.sigma),
      p_sigma_(variables()),
      p_c_(variables()),
      opening_(launch.from.cost < infinity),
      best_(std::move(launch.from)) {
  for (const std::size_t d : context.box.free) mean_[d] = mirrors(d).unfolded(mean_[d]).raw;
}

double Descent::deviation(std::size_t k) const { return sigma_ * std::sqrt(covariance_.variance(k)); }

double Descent::spread() const {
  double largest = 0;
  for (std::size_t k = 0; k < variables(); ++k) largest = std::max(largest, covariance_.variance(k));
  return sigma_ * std::sqrt(largest);
}

bool Descent::ask(Batch& batch) {
  if (!context_->keys.attempt([&] { return sample(); })) return false;
  batch.add_rows(x_, mean_.size());
  return true;
}

bool Descent::sample() {
  const std::size_t n = variables();
  const std::size_t dimension = mean_.size();
  const Key key = context_->keys.next();
  z_.resize(population() * n);
  y_.resize(population() * n);
  x_.resize(population() * dimension);
  const std::size_t together = 1 + work_between_checks / covariance_.matrix.size();
  for (std::size_t point = 0; point < population(); ++point) {
    if (point % together == 0) {
      if (point > 0 && context_->abandon()) return false;
      const std::size_t count = std::min(together, population() - point);
      draw_normals(key, point * n, std::span(z_).subspan(point * n, count * n));
    }
    const std::span<double> y = std::span(y_).subspan(point * n, n);
    covariance_.shape(std::span(z_).subspan(point * n, n), y);
    // A fixed variable has no width, so whatever its column holds is no step.
    for (std::size_t k = 0; k < n; ++k) x_[point * dimension + box().free[k]] = y[k];
  }
  place_steps(box().lower, box().upper, mean_, sigma_, x_);
  return true;
}

void Descent::tell(std::span<const double> costs, bool penalise_overshoot) {
  rank(costs, ranking_);
  const double least = costs[ranking_[0]];
  if (least < best_.cost) {
    std::copy_n(&x_[ranking_[0] * mean_.size()], mean_.size(), best_.x.begin());
    best_.cost = least;
    last_gain_ = generation_;
    opening_ = false;
  } else if (opening_) {
    sigma_ /= opening_shrinkage;
    opening_ = sigma_ > located_spread;
    return;
  }
  note_progress(least, costs[ranking_[population() / 2]]);
  if (context_->evaluator.repairs() && mean_is_far_from_feasible()) {
    // A point that breaks a constraint has the cost of its repair, so out there the landscape is level.
    rank_by_both(costs, repair_lengths());
  } else if (penalise_overshoot && spread() > least_spread_to_penalise) {
    rank_by_both(costs, overshoots());
  }
  update_distribution();
}

void Descent::note_progress(double least, double median) {
  scatter_ = median == least ? 0 : median - best_.cost;
  if (median < best_median_) {
    best_median_ = median;
    last_gain_ = generation_;
  }
  if (const double now = spread(); now < narrowest_ / 2) {
    narrowest_ = now;
    narrowed_ = generation_;
  }
  if (recent_.size() == parameters_.history) recent_.erase(recent_.begin());
  recent_.push_back(least);
  if (recent_.size() < parameters_.history) return;
  const auto [low, high] = std::ranges::minmax(recent_);
  range_ = low == high ? 0 : high - low;
}

/// Whether its repair lies more than a standard deviation away in some variable.
bool Descent::mean_is_far_from_feasible() const {
  std::vector<double> inside = mean_;
  for (const std::size_t d : box().free) inside[d] = mirrors(d).folded(mean_[d]).raw;
  std::vector<double> repaired = inside;
  if (!context_->evaluator.admit(repaired)) return false;
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = box().free[k];
    if (repaired[d] != inside[d] && std::abs(repaired[d] - inside[d]) > deviation(k) * box().width(d)) return true;
  }
  return false;
}

std::vector<double> Descent::repair_lengths() const {
  std::vector<double> repaired(x_.size());
  context_->evaluator.write(Group::points(population(), x_.data()), repaired);
  std::vector<double> lengths(population());
  for (std::size_t k = 0; k < population(); ++k)
    lengths[k] = box().scaled_distance(point(k), std::span(repaired).subspan(k * mean_.size()));
  return lengths;
}

/// How far outside the box each point was drawn: squared, in box widths.
std::vector<double> Descent::overshoots() const {
  std::vector<double> squares(population());
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = box().free[k];
    const double above_lower = (mean_[d] - box().lower[d]) / box().width(d);
    for (std::size_t row = 0; row < population(); ++row) {
      const double share = above_lower + sigma_ * y_[row * variables() + k];
      const double beyond = std::max(0.0, std::abs(share - 0.5) - 0.5);
      squares[row] += beyond * beyond;
    }
  }
  return squares;
}

/// Ranks by the sum of two ranks, which needs no weight between a cost and a penalty.
void Descent::rank_by_both(std::span<const double> costs, std::span<const double> penalties) {
  std::vector<double> scores(population());
  add_ranks(costs, scores);
  add_ranks(penalties, scores);
  rank(scores, ranking_);
}

// The tutorial whitens a step y with the symmetric root of C. Here its own z stands for that, so C needs only a
// Cholesky factor.
void Descent::update_distribution() {
  const std::size_t n = variables();
  const auto& [weights, mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu, chi_n, factorisation_period, history] = parameters_;
  const double widest = std::max(widest_spread, spread());

  // The parts of equations 43, 45 and 47 that fade the past.
  for (double& entry : p_sigma_) entry *= 1 - c_sigma;
  for (double& entry : p_c_) entry *= 1 - c_c;
  gamma_sigma_ = (1 - c_sigma) * (1 - c_sigma) * gamma_sigma_ + c_sigma * (2 - c_sigma);
  covariance_.scale(1 - c_1 - c_mu * std::accumulate(weights.begin(), weights.end(), 0.0));

  // The sums over the ranked points: <y>_w of equation 41, the rest of 43, and the rank-mu term of 47.
  std::vector<double> y_w(n);
  const double p_sigma_gain = std::sqrt(c_sigma * (2 - c_sigma) * mu_eff);
  const std::size_t together = 1 + work_between_checks / covariance_.matrix.size();
  for (std::size_t place = 0; place < population(); ++place) {
    if ((place + 1) % together == 0 && context_->abandon()) return;
    const auto z = std::span(z_).subspan(ranking_[place] * n, n);
    const auto y = std::span(y_).subspan(ranking_[place] * n, n);
    const double weight = weights[place];
    // Equation 46: a bad step counts by its direction alone. The floor only guards the division.
    const double rescaling = weight < 0 ? static_cast<double>(n) / std::max(squared_length(z), 1e-30) : 1;
    covariance_.add(c_mu * weight * rescaling, y);
    if (weight <= 0) continue;
    add_scaled(weight, y, y_w);
    add_scaled(p_sigma_gain * weight, z, p_sigma_);
  }

  // h_sigma, in dd-CMA's form. While sigma is far too small, a long path says nothing of the shape.
  const auto size = static_cast<double>(n);
  const bool h_sigma = squared_length(p_sigma_) < gamma_sigma_ * size * (2 + 4 / (size + 1));
  const double p_c_gain = h_sigma ? std::sqrt(c_c * (2 - c_c) * mu_eff) : 0;
  for (std::size_t k = 0; k < n; ++k) {
    mean_[box().free[k]] += sigma_ * box().width(box().free[k]) * y_w[k];  // Equation 42.
    p_c_[k] += p_c_gain * y_w[k];                                          // Equation 45.
  }
  covariance_.add(c_1, p_c_);  // The rank-one term of equation 47.
  if (++generation_ % factorisation_period == 0) collapsed_ = !covariance_.factorise();
  adapt_sigma(widest);
  turn_back_at_mirrors();
}

/// Equation 44, with the root of gamma_sigma in place of its 1. Sigma grows by a factor of e at most.
void Descent::adapt_sigma(double widest) {
  const double excess = std::sqrt(squared_length(p_sigma_)) / parameters_.chi_n - std::sqrt(gamma_sigma_);
  sigma_ *= portable_exp(std::min(1.0, parameters_.c_sigma / parameters_.d_sigma * excess));
  sigma_ /= std::max(1.0, spread() / widest);
}

/// A descent that has passed through a mirror goes on as its own image, so that it stays beside the box.
void Descent::turn_back_at_mirrors() {
  for (std::size_t k = 0; k < variables(); ++k) {
    double& centre = mean_[box().free[k]];
    const double image = mirrors(box().free[k]).mirrored(centre).raw;
    if (std::exchange(centre, image) == image) continue;
    p_sigma_[k] = -p_sigma_[k];
    p_c_[k] = -p_c_[k];
    covariance_.reverse(k);
  }
}

bool Descent::converged() const {
  const double epsilon = context_->evaluator.engine().epsilon();
  if (range_ == 0 || (range_ < infinity && range_ <= units_in_last_place * epsilon * std::abs(best_.cost))) return true;
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = box().free[k];
    if (deviation(k) > epsilon * std::max(std::abs(mean_[d]) / box().width(d), epsilon)) return false;
  }
  return true;
}

bool Descent::polished() const {
  const Standing& standing = context_->standing;
  return range_ < infinity && scatter_ <= std::min(standing.tie(), standing.tolerance()) / closer_than_a_tie &&
         spread() < located_spread;
}

// At a cusp, the objective's rounding errors are large enough to pass for gains, for thousands of generations.
bool Descent::sifts_rounding_errors() const {
  if (generation_ - narrowed_ <= parameters_.history) return false;
  double magnitude = 0;
  for (const std::size_t d : box().free) magnitude = std::max(magnitude, std::abs(mean_[d]) / box().width(d));
  return spread() < ten_digits * std::min(1.0, magnitude);
}

bool Descent::stuck() const {
  // The wait grows with the descent's age: one that has come far has more to lose by being given up.
  const std::uint64_t longest_wait = 40 + 2 * parameters_.history + generation_ / 5;
  return collapsed_ || generation_ - last_gain_ > longest_wait || sifts_rounding_errors();
}

bool Descent::cannot_reach(double cost, double patience) const {
  return best_.cost < infeasible_cost && best_.cost - cost > patience * range_;
}

void Descent::serialize(Serializer& state, Context& context, std::optional<Descent>& descent) {
  std::size_t population = descent ? descent->population() : 0;
  bool diagonal = descent && descent->covariance_.diagonal;
  state.field("population", population);
  state.field("diagonal", diagonal);
  if (state.restoring()) {
    state.require(population != 1 && population <= largest_descent_population, "population");
    descent.reset();
    if (population == 0) return;
    const Launch blank{{context.box.lower}, 1, population, diagonal};
    require_memory_for(context, blank);
    descent.emplace(context, blank);
  }
  if (descent) descent->serialize_fields(state);
}

void Descent::serialize_fields(Serializer& state) {
  state.sized_field("mean", mean_);
  state.sized_field("covariance", covariance_.matrix);
  state.sized_field("factor", covariance_.factor);
  state.sized_field("p_sigma", p_sigma_);
  state.sized_field("p_c", p_c_);
  state.field("sigma", sigma_);
  state.field("gamma_sigma", gamma_sigma_);
  state.field("generation", generation_);
  state.field("opening", opening_);
  state.field("collapsed", collapsed_);
  serialize_candidate(state, "best", best_, context_->box);
  serialize_costs(state, "recent costs", recent_);
  state.field("range", range_);
  state.field("scatter", scatter_);
  state.field("best median", best_median_);
  state.field("last gain", last_gain_);
  state.field("narrowest", narrowest_);
  state.field("narrowed", narrowed_);
  state.require(recent_.size() <= parameters_.history, "recent costs");
  for (std::size_t d = 0; d < mean_.size(); ++d)
    state.require(box().width(d) > 0 || mean_[d] == box().lower[d], "mean");
}

}  // namespace blastopt::detail
