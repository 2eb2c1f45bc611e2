// GEM at high dimension, where only a few coordinates of a piece of shrapnel move. A turn costs only what changes: the
// grenades keep their rows, the distances between them, and the objective's sums.
#include <cmath>
#include <numeric>

#include "host/algorithms/gem/gem.hpp"
#include "host/support/memory.hpp"
#include "kernels/sparse.hpp"

namespace blastopt::detail {
namespace {

class SparseGem final : public Gem {
 public:
  SparseGem(Context& context, const Settings& settings, Start start)
      : Gem(context, settings, start),
        sampler_(context.evaluator.engine().host_kernels(), context.box.lower, context.box.upper),
        increments_(context.evaluator.increments()),
        order_(grenades_),
        tallies_(grenades_) {
    require_memory(8 * static_cast<double>(grenades_ * grenades_), fmt::format("{} grenades", grenades_));
    std::iota(order_.begin(), order_.end(), 0);
  }

  void serialize(Serializer& state) override {
    Gem::serialize(state);
    state.field("order", order_);
    state.field("squared distances", squared_distances_);
    state.require(order_.size() == grenades_ && std::ranges::max(order_) < grenades_, "order");
    state.require(squared_distances_.empty() || squared_distances_.size() == grenades_ * grenades_,
                  "squared distances");
    for (std::size_t row = 0; row < grenades_; ++row) {
      std::vector<double>& parts = tallies_[row].parts;
      state.field(fmt::format("tally {}", row), parts);
      state.require(parts.empty() || (increments_ != nullptr && parts.size() == increments_->tally_size()), "tally");
    }
  }

  // Its points are too small for a GPU.
  std::optional<Lent> lend() override { return std::nullopt; }
  std::optional<Probe> foresee() override { return std::nullopt; }

 private:
  [[nodiscard]] std::size_t row_in_turn() const override { return order_[turn_]; }
  double* position(std::size_t row) { return &positions_[row * dimension_]; }

  void sort_grenades() override {
    const auto cost = [&](std::size_t row) { return costs_[row]; };
    if (!std::ranges::is_sorted(order_, {}, cost)) std::ranges::stable_sort(order_, {}, cost);
  }

  void throw_shrapnel(Batch& batch) override {
    const std::size_t row = row_in_turn();
    if (squared_distances_.empty()) {
      squared_distances_.resize(grenades_ * grenades_);
      for (std::size_t each = 0; each < grenades_; ++each) measure_distances(each);
    }
    if (!context_.keys.attempt([&] { return draw_outside_territories(); })) return;
    if (changes_.ends.empty()) return end_turn();
    Tally& tally = tallies_[row];
    if (increments_ != nullptr && tally.parts.empty()) increments_->start(position(row), tally);
    // A sum that is NaN or infinite has lost its other terms.
    incremental_ =
        increments_ != nullptr && std::ranges::all_of(tally.parts, [](double part) { return std::isfinite(part); });
    batch.groups.push_back(
        Group::sparse(changes_.ends.size(), position(row), changes_, incremental_ ? &tally : nullptr));
  }

  /// Returns false if the run is ending.
  bool draw_outside_territories() {
    if (turn_ == 0) {
      sampler_.draw(explosion(context_.keys.next()), update_.log_longest_step, changes_);
      return true;
    }
    changes_.ends.clear();
    const double radius = territory();
    for (std::size_t rejections = 0; changes_.ends.size() < update_.shrapnel && rejections < most_rejections;) {
      if (rejections > 0 && context_.abandon()) return false;
      const Group wanted = explosion(context_.keys.next()).slice(0, update_.shrapnel - changes_.ends.size());
      sampler_.draw(wanted, update_.log_longest_step, drawn_);
      for (std::size_t piece = 0; piece < wanted.count && rejections < most_rejections; ++piece) {
        const auto too_near = [&](std::size_t owner) {
          return distance_after(drawn_.of(piece), owner) < radius * radius;
        };
        rejections = std::ranges::any_of(std::span(order_).first(turn_), too_near) ? rejections + 1 : 0;
        if (rejections == 0) changes_.add_point(drawn_.of(piece));
      }
    }
    return true;
  }

  /// Squared, from another grenade to the one in turn after these changes.
  double distance_after(ChangeList changes, std::size_t other) {
    const std::size_t row = row_in_turn();
    double squared = squared_distances_[row * grenades_ + other];
    for (std::size_t k = 0; k < changes.size; ++k) {
      const std::size_t d = changes.coordinates[k];
      const double half = (context_.box.upper[d] - context_.box.lower[d]) / 2;
      const double before = position(row)[d] - position(other)[d];
      const double after = changes.values[k] - position(other)[d];
      if (half > 0) squared += (after - before) / half * ((after + before) / half);
    }
    return squared;
  }

  void set_distance(std::size_t a, std::size_t b, double squared) {
    squared_distances_[a * grenades_ + b] = squared_distances_[b * grenades_ + a] = squared;
  }

  void measure_distances(std::size_t row) {
    for (std::size_t other = 0; other < grenades_; ++other) {
      const double distance =
          other == row ? 0 : context_.box.scaled_distance({position(row), dimension_}, {position(other), dimension_});
      set_distance(row, other, distance * distance);
    }
  }

  void move_to_winner(Outcome& outcome) override {
    const std::size_t row = row_in_turn();
    if (!incremental_) {
      // Constraints may have moved the winner in other coordinates too.
      Gem::move_to_winner(outcome);
      tallies_[row].parts.clear();
      return measure_distances(row);
    }
    const ChangeList changes = changes_.of(outcome.winners_recipe().first);
    for (std::size_t other = 0; other < grenades_; ++other) {
      if (other != row) set_distance(row, other, distance_after(changes, other));
    }
    increments_->apply(changes, position(row), tallies_[row]);
  }

  SparseShrapnel sampler_;
  Increments* increments_;
  std::vector<std::size_t> order_;  ///< The rows, in the order of their turns.
  std::vector<Tally> tallies_;
  std::vector<double> squared_distances_;

  Changes changes_;
  Changes drawn_;
  bool incremental_ = false;
};

}  // namespace

std::unique_ptr<Optimizer> make_sparse_gem(Context& context, const Settings& settings, Start start) {
  return make_optimizer<SparseGem>(context, settings, start);
}

}  // namespace blastopt::detail
