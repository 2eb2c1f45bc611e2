// The Grenade Explosion Method (Ahrari and Atai). Lengths are in the box scaled to [-1, 1].
#pragma once

#include <algorithm>

#include "host/algorithms/optimizer.hpp"
#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

/// Territories may leave no room at all, so drawing gives up after this many rejections in a row.
inline constexpr std::size_t most_rejections = 1000;

class Gem : public Optimizer {
 public:
  Gem(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        dimension_(context.box.dimension()),
        grenades_(settings.count("grenades")),
        shrapnel_(settings.count("shrapnel")),
        iterations_(settings.count("iterations")),
        log_explosion_(portable_log(settings.number("explosion"))),
        log_territory_(portable_log(settings.number("territory"))),
        log_reduction_(portable_log(settings.number("reduction"))),
        m_max_(settings.number("m_max")),
        m_min_(settings.number("m_min")),
        sharpness_(static_cast<double>(settings.variables()) / portable_log(settings.number("tw"))) {
    require_memory(16 * static_cast<double>(grenades_ * dimension_), fmt::format("{} grenades", grenades_));
  }

  bool ask(Batch& batch) override {
    if (costs_.empty()) {
      place_grenade(batch);
      return true;
    }
    if (iteration_ == iterations_) return false;
    throw_shrapnel(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (costs_.empty()) {
      costs_.assign(outcome.costs().begin(), outcome.costs().end());
      begin_iteration();
      return;
    }
    // Without a finite cost there is nothing to lose, and staying could mean never leaving a region of NaN.
    double& cost = costs_[row_in_turn()];
    if (outcome.best_cost() < cost || cost == infinity) {
      cost = outcome.best_cost();
      move_to_winner(outcome);
    }
    end_turn();
  }

  void serialize(Serializer& state) override {
    serialize_points(state, "grenades", positions_, context_.box, grenades_);
    serialize_costs(state, "costs", costs_);
    state.field("iteration", iteration_);
    state.field("turn", turn_);
    state.require(costs_.empty() || (costs_.size() == grenades_ && positions_.size() == grenades_ * dimension_),
                  "costs");
    state.require(iteration_ <= iterations_ && turn_ < grenades_, "turn");
    set_lengths();
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return candidates_of(positions_, costs_); }

  /// A grenade with no minimum of its own ends just outside the territory of another, and a third outside both.
  [[nodiscard]] double separation() const override { return 3 * territory(); }

 protected:
  [[nodiscard]] virtual std::size_t row_in_turn() const { return turn_; }

  /// The box is 2 wide here, and a group measures in box widths.
  [[nodiscard]] Group explosion(Key key) const {
    return Group::shrapnel(shrapnel_, key, &positions_[row_in_turn() * dimension_], explosion_ / 2, exponent_);
  }

  virtual void throw_shrapnel(Batch& batch) {
    const auto draw = [&] { return outside_territories(explosion(context_.keys.next()), turn_, batch.groups); };
    if (context_.keys.attempt(draw) && batch.groups.empty()) end_turn();
  }

  virtual void move_to_winner(Outcome& outcome) {
    std::copy_n(outcome.winner().data(), dimension_, &positions_[row_in_turn() * dimension_]);
  }

  void place_grenade(Batch& batch) {
    const std::size_t placed = std::min(positions_.size() / dimension_, grenades_ - 1);
    Group anywhere;
    std::vector<Group> spot;
    const auto draw = [&] {
      anywhere = Group::uniform(1, context_.keys.next());
      return outside_territories(anywhere, placed, spot);
    };
    if (!context_.keys.attempt(draw)) return;
    positions_.resize((placed + 1) * dimension_);
    context_.evaluator.write(spot.empty() ? anywhere.slice(most_rejections - 1, 1) : spot[0],
                             std::span(positions_).last(dimension_));
    if (placed == 0 && !start_.empty()) positions_.assign(start_.begin(), start_.end());
    if (placed + 1 < grenades_) return;
    batch = {{Group::points(grenades_, positions_.data())}, true};
  }

  /// Collects the first `wanted.count` points of a recipe that keep out of the territories of the first `owners`
  /// grenades. Returns false, with none, if the run is ending.
  bool outside_territories(const Group& wanted, std::size_t owners, std::vector<Group>& accepted) {
    if (owners == 0) {
      accepted.push_back(wanted);
      return true;
    }
    const double radius = territory();
    std::size_t missing = wanted.count;
    std::size_t rejections = 0;
    for (std::size_t next = 0; missing > 0 && rejections < most_rejections;) {
      if (next > 0 && context_.abandon()) {
        accepted.clear();
        return false;
      }
      // At low dimension the rest of a strip costs nothing more.
      const std::size_t least = dimension_ < strip ? strip - next % strip : 1;
      distances_.resize(std::max(least, std::min(missing, context_.evaluator.points_per_slice() / owners)));
      context_.evaluator.engine().nearest(wanted.slice(next, distances_.size()),
                                          std::span(positions_).first(owners * dimension_), distances_);
      for (std::size_t k = 0; k < distances_.size() && missing > 0 && rejections < most_rejections; ++k, ++next) {
        if (distances_[k] < radius * radius) {
          ++rejections;
          continue;
        }
        if (accepted.empty() || rejections > 0) accepted.push_back(wanted.slice(next, 0));
        ++accepted.back().count;
        --missing;
        rejections = 0;
      }
    }
    return true;
  }

  void end_turn() {
    if (++turn_ < grenades_) return;
    turn_ = 0;
    ++iteration_;
    begin_iteration();
  }

  void begin_iteration() {
    set_lengths();
    sort_grenades();
  }

  /// Equations 3 to 5 of the paper, in logarithms: p = max(1, n ln(Rt / Le) / ln Tw), Rt = Rt0 / Rrd^progress, and
  /// Le = Le0^m Rt^(1 - m).
  void set_lengths() {
    const double m = iteration_ == 0 ? 1 : m_max_ - progress() * (m_max_ - m_min_);
    log_longest_step_ = m * log_explosion_ + (1 - m) * log_territory();
    explosion_ = portable_exp(log_longest_step_);
    exponent_ = std::max(1.0, sharpness_ * (log_territory() - log_longest_step_));
  }

  virtual void sort_grenades() {
    if (std::ranges::is_sorted(costs_)) return;
    std::vector<Candidate> sorted = population();
    std::ranges::stable_sort(sorted, {}, &Candidate::cost);
    for (std::size_t k = 0; k < grenades_; ++k) {
      costs_[k] = sorted[k].cost;
      std::ranges::copy(sorted[k].x, &positions_[k * dimension_]);
    }
  }

  [[nodiscard]] double progress() const { return static_cast<double>(iteration_) / static_cast<double>(iterations_); }
  [[nodiscard]] double log_territory() const { return log_territory_ - progress() * log_reduction_; }
  [[nodiscard]] double territory() const { return portable_exp(log_territory()); }

  Context& context_;
  const Start start_;
  const std::size_t dimension_;
  const std::size_t grenades_;
  const std::size_t shrapnel_;
  const std::size_t iterations_;
  const double log_explosion_;
  const double log_territory_;
  const double log_reduction_;
  const double m_max_;
  const double m_min_;
  const double sharpness_;  ///< n / ln Tw

  std::vector<double> positions_;  ///< A row for each grenade, in the order of their turns.
  std::vector<double> costs_;      ///< Empty until all are placed and evaluated.
  std::size_t iteration_ = 0;
  std::size_t turn_ = 0;
  double log_longest_step_ = 0;
  double explosion_ = 0;  ///< Le
  double exponent_ = 1;   ///< p
  std::vector<double> distances_;
};

std::unique_ptr<Optimizer> make_sparse_gem(Context& context, const Settings& settings, Start start);

}  // namespace blastopt::detail
