#include "host/algorithms/cmaes/strategy.hpp"

#include <algorithm>
#include <numeric>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// Long loops ask whether to stop after about this many operations.
constexpr std::size_t work_between_checks = 1 << 20;

double squared_length(std::span<const double> v) { return std::inner_product(v.begin(), v.end(), v.begin(), 0.0); }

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
  return launch.diagonal.value_or(context.free.size() > most_fully_covaried);
}

std::size_t population_of(const Context& context, const Launch& launch) {
  return launch.population > 0 ? launch.population : default_population(context.free.size());
}

}  // namespace

void require_memory_for(const Context& context, const Launch& launch) {
  const std::size_t rows =
      3 * population_of(context, launch) + (is_diagonal(context, launch) ? 0 : 2 * context.free.size());
  require_memory(8 * static_cast<double>(rows) * static_cast<double>(context.dimension()),
                 fmt::format("CMA-ES with a population of {}", population_of(context, launch)));
}

std::size_t default_population(std::size_t variables) {
  return 4 + static_cast<std::size_t>(3 * portable_log(static_cast<double>(std::max<std::size_t>(variables, 1))));
}

// The covariance's rates follow from its number of free entries, so one rule serves both kinds.
Strategy::Rates::Rates(std::size_t variables, std::size_t population, bool diagonal) : weights(population) {
  const auto n = static_cast<double>(std::max<std::size_t>(variables, 1));
  const auto lambda = static_cast<double>(population);
  for (std::size_t k = 0; k < population; ++k) weights[k] = portable_log((lambda + 1) / static_cast<double>(2 * k + 2));
  const std::span<double> good = std::span(weights).first(population / 2);
  const std::span<double> bad = std::span(weights).subspan(population / 2);
  const double good_sum = std::accumulate(good.begin(), good.end(), 0.0);
  const double bad_sum = -std::accumulate(bad.begin(), bad.end(), 0.0);
  mass = good_sum * good_sum / squared_length(good);
  const double bad_mass = bad_sum * bad_sum / squared_length(bad);

  step_path = (mass + 2) / (n + mass + 5);
  damping = 1 + step_path + 2 * std::max(0.0, std::sqrt((mass - 1) / (n + 1)) - 1);
  const double entries_each = diagonal ? 1 : (n + 1) / 2;
  rank_one = 1 / (2 * (entries_each + 1) * std::sqrt((n + 1) * std::sqrt(n + 1)) + mass / 2);
  rank_many = std::min(rank_one * (mass + 1 / mass - 2 + lambda / (2 * lambda + 10)), 1 - rank_one);
  shape_path = std::sqrt(mass * rank_one) / 2;
  refresh = diagonal ? 1 : 1 + static_cast<std::uint64_t>(0.5 / (n * (rank_one + rank_many)));
  window = 10 + static_cast<std::size_t>(30 * n / lambda);

  // The last bound keeps the covariance positive definite.
  const double against = std::min({1 + rank_one / rank_many, 1 + 2 * bad_mass / (mass + 2),
                                   std::max(0.0, 1 - rank_one - rank_many) / (n * rank_many)});
  for (double& weight : good) weight /= good_sum;
  for (double& weight : bad) weight *= against / bad_sum;
}

Strategy::Strategy(Context& context, Launch launch)
    : context_(&context),
      covariance_(context.free.size(), is_diagonal(context, launch)),
      rates_(variables(), population_of(context, launch), covariance_.diagonal),
      mean_(launch.from.x),
      step_(launch.step),
      step_path_(variables()),
      shape_path_(variables()),
      opening_(launch.from.cost < infinity),
      best_(std::move(launch.from)) {
  for (const std::size_t d : context.free) mean_[d] = mirrors(d).unfolded(mean_[d]).raw;
}

double Strategy::deviation(std::size_t k) const { return step_ * std::sqrt(covariance_.variance(k)); }

double Strategy::spread() const {
  double largest = 0;
  for (std::size_t k = 0; k < variables(); ++k) largest = std::max(largest, covariance_.variance(k));
  return step_ * std::sqrt(largest);
}

bool Strategy::ask(Batch& batch) {
  const std::size_t n = variables();
  const std::size_t dimension = mean_.size();
  variates_.resize(population() * n);
  steps_.resize(population() * n);
  points_.resize(population() * dimension);
  const std::size_t together = 1 + work_between_checks / covariance_.matrix.size();
  for (std::size_t point = 0; point < population(); ++point) {
    if (point % together == 0) {
      if (point > 0 && context_->abandon()) return false;
      const std::size_t count = std::min(together, population() - point);
      draw_normals(context_->unused, point * n, std::span(variates_).subspan(point * n, count * n));
    }
    const std::span<double> step = std::span(steps_).subspan(point * n, n);
    covariance_.shape(std::span(variates_).subspan(point * n, n), step);
    // A fixed variable has no width, so whatever its column holds is no step.
    for (std::size_t k = 0; k < n; ++k) points_[point * dimension + context_->free[k]] = step[k];
  }
  place_steps(context_->lower, context_->upper, mean_, step_, points_);
  context_->fresh_key();
  batch.add_rows(points_, dimension);
  return true;
}

void Strategy::tell(std::span<const double> costs, bool shun_walls) {
  rank(costs, ranking_);
  const double least = costs[ranking_[0]];
  if (least < best_.cost) {
    std::copy_n(&points_[ranking_[0] * mean_.size()], mean_.size(), best_.x.begin());
    best_.cost = least;
    last_gain_ = generation_;
    opening_ = false;
  } else if (opening_) {
    step_ /= 3;
    opening_ = step_ > 1e-7;
    return;
  }
  note_progress(least, costs[ranking_[population() / 2]]);
  if (context_->evaluator.repairs() && mean_has_strayed()) {
    // A point that breaks a constraint has the cost of its repair, so out there the landscape is level.
    rank_by_both(costs, repair_lengths());
  } else if (shun_walls && spread() > 0.08) {
    rank_by_both(costs, overshoots());
  }
  learn();
}

void Strategy::note_progress(double least, double median) {
  scatter_ = median == least ? 0 : median - best_.cost;
  if (median < best_median_) {
    best_median_ = median;
    last_gain_ = generation_;
  }
  if (const double now = spread(); now < narrowest_ / 2) {
    narrowest_ = now;
    narrowed_ = generation_;
  }
  if (recent_.size() == rates_.window) recent_.erase(recent_.begin());
  recent_.push_back(least);
  if (recent_.size() < rates_.window) return;
  const auto [low, high] = std::ranges::minmax(recent_);
  range_ = low == high ? 0 : high - low;
}

bool Strategy::mean_has_strayed() const {
  std::vector<double> inside = mean_;
  for (const std::size_t d : context_->free) inside[d] = mirrors(d).folded(mean_[d]).raw;
  std::vector<double> repaired = inside;
  if (!context_->evaluator.admit(repaired)) return false;
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = context_->free[k];
    if (repaired[d] != inside[d] && std::abs(repaired[d] - inside[d]) > deviation(k) * context_->width(d)) return true;
  }
  return false;
}

std::vector<double> Strategy::repair_lengths() const {
  std::vector<double> repaired(points_.size());
  context_->evaluator.write(Group::points(population(), points_.data()), repaired);
  std::vector<double> lengths(population());
  for (std::size_t k = 0; k < population(); ++k)
    lengths[k] = context_->scaled_distance(point(k), std::span(repaired).subspan(k * mean_.size()));
  return lengths;
}

/// How far outside the box each point was drawn: squared, in box widths.
std::vector<double> Strategy::overshoots() const {
  std::vector<double> squares(population());
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = context_->free[k];
    const double above_lower = (mean_[d] - context_->lower[d]) / context_->width(d);
    for (std::size_t row = 0; row < population(); ++row) {
      const double share = above_lower + step_ * steps_[row * variables() + k];
      const double beyond = std::max(0.0, std::abs(share - 0.5) - 0.5);
      squares[row] += beyond * beyond;
    }
  }
  return squares;
}

void Strategy::rank_by_both(std::span<const double> costs, std::span<const double> faults) {
  std::vector<double> scores(population());
  add_ranks(costs, scores);
  add_ranks(faults, scores);
  rank(scores, ranking_);
}

void Strategy::learn() {
  const std::size_t n = variables();
  const Rates& rate = rates_;
  // A cloud that grew wider would see mostly mirror images of the box, and no slope.
  const double widest = std::max(0.2, spread());
  for (double& entry : step_path_) entry *= 1 - rate.step_path;
  for (double& entry : shape_path_) entry *= 1 - rate.shape_path;
  path_weight_ = (1 - rate.step_path) * (1 - rate.step_path) * path_weight_ + rate.step_path * (2 - rate.step_path);
  covariance_.scale(1 - rate.rank_one -
                    rate.rank_many * std::accumulate(rate.weights.begin(), rate.weights.end(), 0.0));

  std::vector<double> move(n);
  const double step_gain = std::sqrt(rate.step_path * (2 - rate.step_path) * rate.mass);
  const std::size_t together = 1 + work_between_checks / covariance_.matrix.size();
  for (std::size_t place = 0; place < population(); ++place) {
    if ((place + 1) % together == 0 && context_->abandon()) return;
    const auto variates = std::span(variates_).subspan(ranking_[place] * n, n);
    const auto step = std::span(steps_).subspan(ranking_[place] * n, n);
    const double weight = rate.weights[place];
    // A bad step counts by its direction alone.
    const double norm = weight < 0 ? static_cast<double>(n) / std::max(squared_length(variates), 1e-30) : 1;
    covariance_.add(rate.rank_many * weight * norm, step);
    if (weight <= 0) continue;
    add_scaled(weight, step, move);
    add_scaled(step_gain * weight, variates, step_path_);
  }

  // While the step is far too short, a long path says nothing of the shape.
  const auto size = static_cast<double>(n);
  const bool steady = squared_length(step_path_) < path_weight_ * size * (2 + 4 / (size + 1));
  const double shape_gain = steady ? std::sqrt(rate.shape_path * (2 - rate.shape_path) * rate.mass) : 0;
  for (std::size_t k = 0; k < n; ++k) {
    mean_[context_->free[k]] += step_ * context_->width(context_->free[k]) * move[k];
    shape_path_[k] += shape_gain * move[k];
  }
  covariance_.add(rate.rank_one, shape_path_);
  if (++generation_ % rate.refresh == 0) collapsed_ = !covariance_.factorise();
  adapt_step(widest);
  turn_back_at_mirrors();
}

/// A descent that has passed through a mirror goes on as its own image, so that it stays beside the box.
void Strategy::turn_back_at_mirrors() {
  for (std::size_t k = 0; k < variables(); ++k) {
    double& centre = mean_[context_->free[k]];
    const double image = mirrors(context_->free[k]).mirrored(centre).raw;
    if (std::exchange(centre, image) == image) continue;
    step_path_[k] = -step_path_[k];
    shape_path_[k] = -shape_path_[k];
    covariance_.reverse(k);
  }
}

void Strategy::adapt_step(double widest) {
  const auto n = static_cast<double>(variables());
  const double expected = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  const double excess = std::sqrt(squared_length(step_path_)) / expected - std::sqrt(path_weight_);
  step_ *= portable_exp(std::min(1.0, rates_.step_path / rates_.damping * excess));
  step_ /= std::max(1.0, spread() / widest);
}

bool Strategy::converged() const {
  const double epsilon = context_->evaluator.engine().epsilon();
  if (range_ == 0 || (range_ < infinity && range_ <= 4 * epsilon * std::abs(best_.cost))) return true;
  for (std::size_t k = 0; k < variables(); ++k) {
    const std::size_t d = context_->free[k];
    if (deviation(k) > epsilon * std::max(std::abs(mean_[d]) / context_->width(d), epsilon)) return false;
  }
  return true;
}

bool Strategy::polished() const {
  const Standing& standing = context_->standing;
  return range_ < infinity && scatter_ <= std::min(standing.tie, standing.slack) / 100 && spread() < 1e-7;
}

// At a cusp, the objective's rounding errors are large enough to pass for gains, for thousands of generations.
bool Strategy::sifts_rounding_errors() const {
  if (generation_ - narrowed_ <= rates_.window) return false;
  double magnitude = 0;
  for (const std::size_t d : context_->free) magnitude = std::max(magnitude, std::abs(mean_[d]) / context_->width(d));
  return spread() < 1e-10 * std::min(1.0, magnitude);
}

bool Strategy::stuck() const {
  return collapsed_ || generation_ - last_gain_ > 40 + 2 * rates_.window + generation_ / 5 || sifts_rounding_errors();
}

bool Strategy::cannot_reach(double cost, double patience) const {
  return best_.cost < infeasible_cost && best_.cost - cost > patience * range_;
}

void Strategy::keep(Archive& archive, Context& context, std::optional<Strategy>& strategy) {
  std::size_t population = strategy ? strategy->population() : 0;
  bool diagonal = strategy && strategy->covariance_.diagonal;
  archive.keep("population", population);
  archive.keep("diagonal", diagonal);
  if (archive.restoring()) {
    archive.require(population != 1 && population <= most_offspring, "population");
    strategy.reset();
    if (population == 0) return;
    const Launch blank{{context.lower}, 1, population, diagonal};
    require_memory_for(context, blank);
    strategy.emplace(context, blank);
  }
  if (strategy) strategy->keep_fields(archive);
}

void Strategy::keep_fields(Archive& archive) {
  archive.keep_same_size("mean", mean_);
  archive.keep_same_size("covariance", covariance_.matrix);
  archive.keep_same_size("factor", covariance_.factor);
  archive.keep_same_size("step path", step_path_);
  archive.keep_same_size("shape path", shape_path_);
  archive.keep("step", step_);
  archive.keep("path weight", path_weight_);
  archive.keep("generation", generation_);
  archive.keep("opening", opening_);
  archive.keep("collapsed", collapsed_);
  context_->keep_candidate(archive, "best", best_);
  keep_costs(archive, "recent costs", recent_);
  archive.keep("range", range_);
  archive.keep("scatter", scatter_);
  archive.keep("best median", best_median_);
  archive.keep("last gain", last_gain_);
  archive.keep("narrowest", narrowest_);
  archive.keep("narrowed", narrowed_);
  archive.require(recent_.size() <= rates_.window, "recent costs");
  for (std::size_t d = 0; d < mean_.size(); ++d)
    archive.require(context_->width(d) > 0 || mean_[d] == context_->lower[d], "mean");
}

}  // namespace blastopt::detail
