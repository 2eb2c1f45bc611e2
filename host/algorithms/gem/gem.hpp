// The Grenade Explosion Method (Ahrari and Atai): its grenades and their territories. Its schedule is in
// kernels/updates/grenade.hpp. Lengths are in the box scaled to [-1, 1].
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
        update_{.shrapnel = settings.count("shrapnel"),
                .iterations = settings.count("iterations"),
                .log_first_explosion = portable_log(settings.number("explosion")),
                .log_first_territory = portable_log(settings.number("territory")),
                .log_reduction = portable_log(settings.number("reduction")),
                .m_max = settings.number("m_max"),
                .m_min = settings.number("m_min"),
                .sharpness = static_cast<double>(settings.variables()) / portable_log(settings.number("tw"))} {
    require_memory(16 * static_cast<double>(grenades_ * dimension_), fmt::format("{} grenades", grenades_));
  }

  bool ask(Batch& batch) override {
    if (costs_.empty()) {
      place_grenade(batch);
      return true;
    }
    if (update_.finished()) return false;
    throw_shrapnel(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (costs_.empty()) {
      costs_.assign(outcome.costs().begin(), outcome.costs().end());
      update_.set_lengths(portable_exp);
      return sort_grenades();
    }
    if (GrenadeUpdate::moves(costs_[row_in_turn()], outcome.best_cost())) move_to_winner(outcome);
    end_turn();
  }

  void serialize(Serializer& state) override {
    serialize_points(state, "grenades", positions_, context_.box, grenades_);
    serialize_costs(state, "costs", costs_);
    state.field("iteration", update_.iteration);
    state.field("turn", turn_);
    state.require(costs_.empty() || (costs_.size() == grenades_ && positions_.size() == grenades_ * dimension_),
                  "costs");
    state.require(update_.iteration <= update_.iterations && turn_ < grenades_, "turn");
    update_.set_lengths(portable_exp);
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return candidates_of(positions_, costs_); }

  /// A grenade with no minimum of its own ends just outside the territory of another, and a third outside both.
  [[nodiscard]] double separation() const override { return 3 * territory(); }

  /// A lone grenade meets no territory.
  std::optional<Lent> lend() override {
    if (grenades_ > 1 || costs_.empty() || update_.finished()) return std::nullopt;
    return Lent{.update = &update_, .batch = update_.shrapnel, .points = positions_, .costs = costs_};
  }

  std::optional<Probe> foresee() override {
    if (costs_.empty() || turn_ == 0) return std::nullopt;
    // Twice what the last turn went through leaves the host little to measure by itself.
    distances_.resize(std::min(2 * std::max(update_.shrapnel, tried_), most_measured(turn_)));
    foreseen_draw_ = context_.keys.peek().draw;
    return Probe{explosion(context_.keys.peek()).slice(0, distances_.size()), grenades_before(turn_), distances_};
  }

 protected:
  [[nodiscard]] virtual std::size_t row_in_turn() const { return turn_; }

  [[nodiscard]] Group explosion(Key key) const {
    return update_.explosion(key, &positions_[row_in_turn() * dimension_]);
  }

  [[nodiscard]] std::span<const double> grenades_before(std::size_t row) const {
    return std::span(positions_).first(row * dimension_);
  }

  /// At a time, against the territories of so many grenades.
  [[nodiscard]] std::size_t most_measured(std::size_t owners) const {
    return divide_up(context_.evaluator.points_per_slice(), owners);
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
    context_.admit(std::span(positions_).last(dimension_));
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
    std::size_t next = 0;
    while (missing > 0 && rejections < most_rejections) {
      if (next > 0 && context_.abandon()) {
        accepted.clear();
        return false;
      }
      if (std::exchange(foreseen_draw_, std::nullopt) != wanted.key.draw) measure(wanted.slice(next, missing), owners);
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
    tried_ = next;
    return true;
  }

  /// Fills `distances_` for about as many of these points as take a moment. What was not foreseen cannot share a GPU's
  /// trip with other runs, so the host measures it.
  void measure(const Group& points, std::size_t owners) {
    // At low dimension the rest of a strip costs nothing more.
    const std::size_t least = dimension_ < strip ? strip - points.first % strip : 1;
    distances_.resize(std::max(least, std::min(points.count, most_measured(owners))));
    const Probe probe{points.slice(0, distances_.size()), grenades_before(owners), distances_};
    context_.evaluator.engine().on_host().measure({&probe, 1});
  }

  void end_turn() {
    if (++turn_ < grenades_) return;
    turn_ = 0;
    update_.end_iteration(portable_exp);
    sort_grenades();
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

  [[nodiscard]] double territory() const { return portable_exp(update_.log_territory()); }

  Context& context_;
  const Start start_;
  const std::size_t dimension_;
  const std::size_t grenades_;

  GrenadeUpdate update_;
  std::vector<double> positions_;  ///< A row for each grenade, in the order of their turns.
  std::vector<double> costs_;      ///< Empty until all are placed and evaluated.
  std::size_t turn_ = 0;

  std::vector<double> distances_;
  std::optional<std::uint64_t> foreseen_draw_;  ///< Set if they are those of that draw's first points.
  std::size_t tried_ = 0;                       ///< The points that the last turn accepted or rejected.
};

std::unique_ptr<Optimizer> make_sparse_gem(Context& context, const Settings& settings, Start start);

}  // namespace blastopt::detail
