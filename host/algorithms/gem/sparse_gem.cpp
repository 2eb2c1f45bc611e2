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
  SparseGem(Context& context, const Settings& settings)
      : Gem(context, settings),
        sampler_(context.lower, context.upper),
        increments_(context.evaluator.increments()),
        order_(grenades_),
        tallies_(grenades_) {
    require_memory(8 * static_cast<double>(grenades_ * grenades_), fmt::format("{} grenades", grenades_));
    std::iota(order_.begin(), order_.end(), 0);
  }

  void keep(Archive& archive) override {
    Gem::keep(archive);
    archive.keep("order", order_);
    archive.keep("gaps", squared_gaps_);
    archive.require(order_.size() == grenades_ && std::ranges::max(order_) < grenades_, "order");
    archive.require(squared_gaps_.empty() || squared_gaps_.size() == grenades_ * grenades_, "gaps");
    for (std::size_t row = 0; row < grenades_; ++row) {
      std::vector<double>& parts = tallies_[row].parts;
      archive.keep(fmt::format("tally {}", row), parts);
      archive.require(parts.empty() || (increments_ != nullptr && parts.size() == increments_->tally_size()), "tally");
    }
  }

 private:
  [[nodiscard]] std::size_t row_in_turn() const override { return order_[turn_]; }
  double* position(std::size_t row) { return &positions_[row * dimension_]; }

  void sort_grenades() override {
    const auto cost = [&](std::size_t row) { return costs_[row]; };
    if (!std::ranges::is_sorted(order_, {}, cost)) std::ranges::stable_sort(order_, {}, cost);
  }

  void throw_shrapnel(Batch& batch) override {
    const std::size_t row = row_in_turn();
    if (squared_gaps_.empty()) {
      squared_gaps_.resize(grenades_ * grenades_);
      for (std::size_t each = 0; each < grenades_; ++each) measure_gaps(each);
    }
    if (!draw_outside_territories()) return;
    if (changes_.ends.empty()) return end_turn();
    Tally& tally = tallies_[row];
    if (increments_ != nullptr && tally.parts.empty()) increments_->start(position(row), tally);
    // A sum that is NaN or infinite has lost its other terms.
    incremental_ =
        increments_ != nullptr && std::ranges::all_of(tally.parts, [](double part) { return std::isfinite(part); });
    batch.groups.push_back(
        Group::sparse(changes_.ends.size(), position(row), changes_, incremental_ ? &tally : nullptr));
  }

  /// Returns false, with nothing changed, if the run is ending.
  bool draw_outside_territories() {
    Group wanted = explosion();
    if (turn_ == 0) {
      sampler_.draw(wanted, log_longest_step_, changes_);
      context_.fresh_key();
      return true;
    }
    changes_.all.clear();
    changes_.ends.clear();
    const double radius = territory();
    for (std::size_t rejections = 0; changes_.ends.size() < shrapnel_ && rejections < most_rejections;
         ++wanted.key.draw) {
      if (rejections > 0 && context_.abandon()) return false;
      wanted.count = shrapnel_ - changes_.ends.size();
      sampler_.draw(wanted, log_longest_step_, drawn_);
      for (std::size_t piece = 0; piece < wanted.count && rejections < most_rejections; ++piece) {
        const auto too_near = [&](std::size_t owner) { return gap_after(drawn_.of(piece), owner) < radius * radius; };
        rejections = std::ranges::any_of(std::span(order_).first(turn_), too_near) ? rejections + 1 : 0;
        if (rejections > 0) continue;
        std::ranges::copy(drawn_.of(piece), std::back_inserter(changes_.all));
        changes_.ends.push_back(changes_.all.size());
      }
    }
    context_.unused = wanted.key;
    return true;
  }

  /// Squared, from another grenade to the one in turn after these changes.
  double gap_after(std::span<const Change> changes, std::size_t other) {
    const std::size_t row = row_in_turn();
    double squared = squared_gaps_[row * grenades_ + other];
    for (const auto& [d, value] : changes) {
      const double half = (context_.upper[d] - context_.lower[d]) / 2;
      const double before = position(row)[d] - position(other)[d];
      const double after = value - position(other)[d];
      if (half > 0) squared += (after - before) / half * ((after + before) / half);
    }
    return squared;
  }

  void set_gap(std::size_t a, std::size_t b, double squared) {
    squared_gaps_[a * grenades_ + b] = squared_gaps_[b * grenades_ + a] = squared;
  }

  void measure_gaps(std::size_t row) {
    for (std::size_t other = 0; other < grenades_; ++other) {
      const double gap =
          other == row ? 0 : context_.scaled_distance({position(row), dimension_}, {position(other), dimension_});
      set_gap(row, other, gap * gap);
    }
  }

  void move_to_winner(Outcome& outcome) override {
    const std::size_t row = row_in_turn();
    if (!incremental_) {
      // Constraints may have moved the winner in other coordinates too.
      Gem::move_to_winner(outcome);
      tallies_[row].parts.clear();
      return measure_gaps(row);
    }
    const std::span<const Change> changes = changes_.of(outcome.winners_number());
    for (std::size_t other = 0; other < grenades_; ++other) {
      if (other != row) set_gap(row, other, gap_after(changes, other));
    }
    increments_->apply(changes, position(row), tallies_[row]);
  }

  SparseShrapnel sampler_;
  Increments* increments_;
  std::vector<std::size_t> order_;  ///< The rows, in the order of their turns.
  std::vector<Tally> tallies_;
  std::vector<double> squared_gaps_;

  Changes changes_;
  Changes drawn_;
  bool incremental_ = false;
};

}  // namespace

std::unique_ptr<Optimizer> make_sparse_gem(Context& context, const Settings& settings) {
  return make_optimizer<SparseGem>(context, settings);
}

}  // namespace blastopt::detail
