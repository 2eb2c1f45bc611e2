// What an optimiser asks for, and what it is told.
#pragma once

#include <utility>

#include "host/problem/evaluator.hpp"
#include "host/support/rows.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

inline std::size_t round_up(std::size_t count, std::size_t multiple) { return divide_up(count, multiple) * multiple; }

struct Batch {
  std::vector<Group> groups;
  bool wants_every_cost = false;  ///< Otherwise only the best comes back.
  bool preliminary = false;       ///< Its points cannot end the run by reaching the target.
  bool afresh = false;            ///< Its points are evaluated even if their values are known.

  /// Adds points whose every cost is wanted.
  void add_rows(std::span<const double> rows, std::size_t dimension) {
    groups.push_back(Group::points(rows.size() / dimension, rows.data()));
    wants_every_cost = true;
  }
};

class Outcome {
 public:
  explicit Outcome(Evaluator& evaluator) : evaluator_(evaluator), winner_(evaluator.landscape().dimension()) {}

  /// Empty unless the batch wanted them.
  [[nodiscard]] std::span<const double> costs() const { return costs_; }
  [[nodiscard]] double best_cost() const { return best_cost_; }
  /// The group of the batch's best point alone.
  [[nodiscard]] const Group& winners_recipe() const { return recipe_; }
  /// That point, made again on first use.
  const std::vector<double>& winner() {
    if (!std::exchange(winner_made_, true)) evaluator_.write(recipe_, winner_);
    return winner_;
  }

  // The driver fills it in, group by group.

  void clear() {
    costs_.clear();
    best_cost_ = infinity;
    recipe_.count = 0;
  }

  /// Returns whether this group now holds the winner.
  bool offer(const Group& group, Best best) {
    if (best.cost >= best_cost_ && recipe_.count > 0) return false;
    best_cost_ = best.cost;
    recipe_ = group.slice(best.index, 1);
    winner_made_ = false;
    return true;
  }

  /// For a winner that was not evaluated where its recipe puts it.
  void set_winner(std::span<const double> x) {
    winner_.assign(x.begin(), x.end());
    winner_made_ = true;
  }

  void add_values(std::span<const double> values) {
    const bool maximize = evaluator_.landscape().maximize;
    for (const double value : values) costs_.push_back(cost_of(value, maximize));
  }

 private:
  Evaluator& evaluator_;
  std::vector<double> costs_;
  double best_cost_ = infinity;
  Group recipe_;
  bool winner_made_ = false;
  std::vector<double> winner_;
};

}  // namespace blastopt::detail
