#include "host/algorithms/cmaes/descent.hpp"

#include <algorithm>
#include <numeric>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"
#include "kernels/ranking.hpp"

namespace blastopt::detail {
namespace {

/// A generation is worked on in parts of this many points, whose steps stay in cache. Between parts it asks whether to
/// stop.
constexpr std::size_t points_in_a_part = 64;

// The rest of these constants are ours. They were tuned on COCO's bbob and CEC 2013, and lengths are in box widths.

/// While a descent keeps to its launch's basin, each failure divides sigma by this.
constexpr double opening_shrinkage = 3;
/// Below this spread few points cross a bound, and a mirror image no longer confuses.
constexpr double least_spread_to_penalise = 0.08;
/// The spread may not grow past this. Wider, it would see mostly mirror images of the box, and no slope.
constexpr double widest_spread = 0.2;
/// Costs that differ by this many units in the last place are equal.
constexpr double units_in_last_place = 4;
/// With this many digits of the mean settled, a descent that stops narrowing has met the objective's rounding errors.
constexpr double ten_digits = 1e-10;

/// Adds to each score the number of keys that are less than its own.
void add_ranks(const AlgebraKernels& kernels, std::span<const double> keys, std::vector<double>& scores) {
  std::vector<std::uint32_t> order;
  rank(kernels, keys, order);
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
  require_memory(8 * static_cast<double>(rows) * static_cast<double>(whole_strips(context.box.dimension())),
                 fmt::format("CMA-ES with a population of {}", population_of(context, launch)));
}

Descent::Descent(Context& context, Launch launch)
    : context_(&context),
      kernels_(&context.kernels()),
      covariance_(*kernels_, context.box.free.size(), is_diagonal(context, launch)),
      parameters_(variables(), population_of(context, launch), covariance_.diagonal()),
      mean_(launch.from.x),
      sigma_(launch.sigma),
      p_sigma_(variables()),
      p_c_(variables()),
      opening_(launch.from.cost < infinity),
      best_(std::move(launch.from)),
      z_(variables(), /*aligned=*/false),
      y_(variables(), /*aligned=*/true),
      sums_(variables(), /*aligned=*/true) {
  for (const std::size_t d : context.box.free) mean_[d] = mirrors(d).unfolded(mean_[d]).raw;
}

double Descent::deviation(std::size_t k) const { return sigma_ * std::sqrt(covariance_.variance(k)); }

double Descent::spread() const { return sigma_ * std::sqrt(covariance_.largest_variance()); }

std::vector<double> Descent::centre() const {
  std::vector<double> inside = mean_;
  for (const std::size_t d : box().free) inside[d] = mirrors(d).folded(mean_[d]).raw;
  return inside;
}

void Descent::widen(double factor) { sigma_ *= std::clamp(widest_spread / spread(), 1.0, factor); }

bool Descent::ask(Batch& batch) {
  if (!context_->keys.attempt([&] { return sample(); })) return false;
  batch.add_rows(points(), mean_.size());
  return true;
}

bool Descent::sample() {
  const std::size_t n = variables();
  const std::size_t dimension = mean_.size();
  const Key key = context_->keys.next();
  z_.resize(population());
  y_.resize(population());
  x_.resize(population() * dimension + strip);
  for (std::size_t first = 0; first < population(); first += points_in_a_part) {
    if (first > 0 && context_->abandon()) return false;
    const std::size_t count = std::min(points_in_a_part, population() - first);
    kernels_->normals(key, first * n, count * n, z_[first]);
    covariance_.shape(z_.slice(first, count), y_[first]);
    place(first, count);
  }
  return true;
}

void Descent::place(std::size_t first, std::size_t count) {
  const std::size_t dimension = mean_.size();
  ConstRows steps = y_.slice(first, count);
  std::vector<double> with_fixed;
  if (variables() < dimension) {
    with_fixed.resize(count * dimension + strip);
    for (std::size_t row = 0; row < count; ++row) {
      for (std::size_t k = 0; k < variables(); ++k) with_fixed[row * dimension + box().free[k]] = y_[first + row][k];
    }
    steps = {with_fixed.data(), count, dimension, dimension};
  }
  kernels_->place(box().lower.data(), box().upper.data(), mean_.data(), sigma_, steps, &x_[first * dimension]);
}

void Descent::tell(std::span<const double> costs, bool penalise_overshoot) {
  rank(*kernels_, costs, ranking_);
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
  if (const std::vector<double> repairs = long_repairs(); !repairs.empty()) {
    // A point that breaks a constraint has the cost of its repair, so out there the landscape is level.
    rank_by_both(costs, repairs);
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

/// How far each point was moved to meet the constraints. There are none unless those moves come to more than a standard
/// deviation of some variable on average, as they do when the mean lies well outside.
std::vector<double> Descent::long_repairs() const {
  if (!context_->repairs()) return {};
  std::vector<double> lengths;
  std::vector<double> total(mean_.size());
  for (std::size_t k = 0; k < population(); ++k) {
    const std::vector<double> repaired = context_->projected(point(k));
    lengths.push_back(box().scaled_distance(point(k), repaired));
    for (std::size_t d = 0; d < total.size(); ++d) total[d] += repaired[d] - point(k)[d];
  }
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = box().free[k];
    if (std::abs(total[d]) > static_cast<double>(population()) * deviation(k) * box().width(d)) return lengths;
  }
  return {};
}

/// How far outside the box each point was drawn: squared, in box widths.
std::vector<double> Descent::overshoots() const {
  std::vector<double> squares(population());
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = box().free[k];
    const double above_lower = (mean_[d] - box().lower[d]) / box().width(d);
    for (std::size_t row = 0; row < population(); ++row) {
      const double share = above_lower + sigma_ * y_[row][k];
      const double beyond = std::max(0.0, std::abs(share - 0.5) - 0.5);
      squares[row] += beyond * beyond;
    }
  }
  return squares;
}

/// Ranks by the sum of two ranks, which needs no weight between a cost and a penalty.
void Descent::rank_by_both(std::span<const double> costs, std::span<const double> penalties) {
  std::vector<double> scores(population());
  add_ranks(*kernels_, costs, scores);
  add_ranks(*kernels_, penalties, scores);
  rank(*kernels_, scores, ranking_);
}

// The tutorial whitens a step y with the symmetric root of C. Here its own z stands for that, so C needs only a
// Cholesky factor.
void Descent::update_distribution() {
  const double widest = std::max(widest_spread, spread());
  follow_weighted_step();
  if (!update_covariance()) return;
  if (++generation_ % parameters_.factorisation_period == 0) collapsed_ = !covariance_.factorise();
  adapt_sigma(widest);
  turn_back_at_mirrors();
}

/// Moves the mean and the two evolution paths: equations 41 to 43, and 45.
void Descent::follow_weighted_step() {
  const std::size_t n = variables();
  const auto& [weights, mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu, chi_n, factorisation_period, history] = parameters_;
  weights_.resize(population() + 1);
  for (std::size_t place = 0; place < population(); ++place) weights_[ranking_[place]] = std::max(0.0, weights[place]);
  sums_.resize(2);
  double* y_w = sums_[0];
  double* z_w = sums_[1];
  kernels_->combine(weights_.data(), y_.slice(0, population()), y_w);
  kernels_->combine(weights_.data(), z_.slice(0, population()), z_w);

  const double p_sigma_gain = std::sqrt(c_sigma * (2 - c_sigma) * mu_eff);
  for (std::size_t k = 0; k < n; ++k) z_w[k] = p_sigma_[k] = (1 - c_sigma) * p_sigma_[k] + p_sigma_gain * z_w[k];
  kernels_->squared_lengths(sums_.slice(1, 1), &p_sigma_squared_);
  gamma_sigma_ = (1 - c_sigma) * (1 - c_sigma) * gamma_sigma_ + c_sigma * (2 - c_sigma);

  // h_sigma, in dd-CMA's form. While sigma is far too small, a long path says nothing of the shape.
  const auto size = static_cast<double>(n);
  const bool h_sigma = p_sigma_squared_ < gamma_sigma_ * size * (2 + 4 / (size + 1));
  const double p_c_gain = h_sigma ? std::sqrt(c_c * (2 - c_c) * mu_eff) : 0;
  for (std::size_t k = 0; k < n; ++k) {
    mean_[box().free[k]] += sigma_ * box().width(box().free[k]) * y_w[k];
    p_c_[k] = (1 - c_c) * p_c_[k] + p_c_gain * y_w[k];
  }
}

/// Equations 46 and 47. Returns false, with the work half done, if the run is ending.
bool Descent::update_covariance() {
  const auto& [weights, mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu, chi_n, factorisation_period, history] = parameters_;
  kernels_->squared_lengths(z_.slice(0, population()), weights_.data());
  double fade = 1 - c_1;
  for (std::size_t place = 0; place < population(); ++place) {
    // A bad step counts by its direction alone. The floor only guards the division.
    double& own = weights_[ranking_[place]];
    own = c_mu * weights[place] * (weights[place] < 0 ? static_cast<double>(variables()) / std::max(own, 1e-30) : 1);
    fade -= c_mu * weights[place];
  }
  // The rank-one term is one more step.
  std::ranges::copy(p_c_, y_[population()]);
  weights_[population()] = c_1;
  for (std::size_t first = 0; first <= population(); first += points_in_a_part) {
    if (first > 0 && context_->abandon()) return false;
    const std::size_t count = std::min(points_in_a_part, population() + 1 - first);
    covariance_.update(first == 0 ? fade : 1, &weights_[first], y_.slice(first, count));
  }
  return true;
}

/// Equation 44, with the root of gamma_sigma in place of its 1. Sigma grows by a factor of e at most.
void Descent::adapt_sigma(double widest) {
  const double excess = std::sqrt(p_sigma_squared_) / parameters_.chi_n - std::sqrt(gamma_sigma_);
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
  return range_ < infinity && scatter_ <= polished_scatter(context_->standing) && spread() < located_spread;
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
  bool diagonal = descent && descent->covariance_.diagonal();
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
  for (const auto& [name, part] :
       {std::pair{"covariance", Covariance::Part::matrix}, {"factor", Covariance::Part::factor}}) {
    std::vector<double> entries = covariance_.entries(part);
    state.sized_field(name, entries);
    if (state.restoring()) covariance_.set_entries(part, entries);
  }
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
