// One descent of CMA-ES, with active weights. Restarts, niching and polishing are all made of these.
#pragma once

#include <algorithm>

#include "host/algorithms/optimizer.hpp"
#include "kernels/covariance.hpp"
#include "kernels/mirror.hpp"

namespace blastopt::detail {

/// Beyond this many variables a full covariance takes longer to learn than most budgets allow.
inline constexpr std::size_t most_fully_covaried = 100;
inline constexpr std::size_t most_offspring = 10'000'000;

std::size_t default_population(std::size_t variables);

struct Launch {
  /// With a finite cost the descent keeps to that point's basin: its steps shrink until one of them does better.
  Candidate from{};
  double step = 0;             ///< The standard deviation, in box widths.
  std::size_t population = 0;  ///< 0 for the default.
  std::optional<bool> diagonal{};
};

/// Refuses a descent that would not fit.
void require_memory_for(const Context& context, const Launch& launch);

class Strategy {
 public:
  Strategy(Context& context, Launch launch);

  /// Adds a generation to the batch. Returns false, with nothing changed, if the run is ending.
  bool ask(Batch& batch);
  /// To a wide cloud, a funnel and its mirror image look like one funnel on the wall. `shun_walls` prevents that, at
  /// the price of overlooking small basins near the walls.
  void tell(std::span<const double> costs, bool shun_walls = false);

  /// Saves a descent, or restores it in place of any other.
  static void keep(Archive& archive, Context& context, std::optional<Strategy>& strategy);

  /// In the box, but not yet repaired to meet constraints.
  [[nodiscard]] const Candidate& best() const { return best_; }
  /// Replaces a worse candidate by its best point, repaired.
  void improve(Candidate& candidate) const {
    if (best_.cost < candidate.cost) candidate = {context_->evaluator.as_evaluated(best_.x), best_.cost};
  }
  /// Of the generation that awaits its costs.
  [[nodiscard]] std::span<const double> point(std::size_t k) const {
    return std::span(points_).subspan(k * mean_.size(), mean_.size());
  }
  [[nodiscard]] std::size_t population() const { return rates_.weights.size(); }
  [[nodiscard]] std::uint64_t generation() const { return generation_; }
  /// The largest standard deviation of a variable, in box widths.
  [[nodiscard]] double spread() const;
  /// By how much the best costs of the last generations differ; infinite until there have been enough.
  [[nodiscard]] double range() const { return range_; }

  /// Whether its points or their costs differ by no more than rounding.
  [[nodiscard]] bool converged() const;
  /// Whether it has come near enough to that for a list of optima.
  [[nodiscard]] bool polished() const;
  /// Whether it has long failed to improve, is only sifting rounding errors, or its covariance has collapsed.
  [[nodiscard]] bool stuck() const;
  /// Whether it has settled so far above `cost` that `patience` times its recent range would not bridge the gap.
  [[nodiscard]] bool cannot_reach(double cost, double patience) const;

 private:
  struct Rates {
    std::vector<double> weights;  ///< By rank: they sum to 1 over the better half, and the rest are negative.
    double mass;                  ///< The effective number of parents.
    double step_path, damping, shape_path, rank_one, rank_many;
    std::uint64_t refresh;  ///< Generations between factorisations.
    std::size_t window;     ///< Generations over which progress is judged.

    Rates(std::size_t variables, std::size_t population, bool diagonal);
  };

  void keep_fields(Archive& archive);
  [[nodiscard]] std::size_t variables() const { return covariance_.size; }
  [[nodiscard]] Mirrors<> mirrors(std::size_t d) const { return {context_->lower[d], context_->upper[d]}; }
  [[nodiscard]] double deviation(std::size_t k) const;
  [[nodiscard]] bool sifts_rounding_errors() const;
  [[nodiscard]] bool mean_has_strayed() const;
  [[nodiscard]] std::vector<double> repair_lengths() const;
  [[nodiscard]] std::vector<double> overshoots() const;
  void rank_by_both(std::span<const double> costs, std::span<const double> faults);
  void note_progress(double least, double median);
  void learn();
  void turn_back_at_mirrors();
  void adapt_step(double widest);

  Context* context_;
  Covariance covariance_;
  Rates rates_;

  std::vector<double> mean_;
  double step_;
  std::vector<double> step_path_;
  std::vector<double> shape_path_;
  double path_weight_ = 0;  ///< How much of its final variance the step path has gathered.
  std::uint64_t generation_ = 0;
  bool opening_;  ///< Whether a generation that does no better only shrinks the step.
  bool collapsed_ = false;

  Candidate best_;
  std::vector<double> recent_;  ///< The best costs of the last generations.
  double range_ = infinity;
  double scatter_ = infinity;  ///< From the best cost to the last generation's median.
  double best_median_ = infinity;
  std::uint64_t last_gain_ = 0;
  double narrowest_ = infinity;  ///< The spread when it last fell by half,
  std::uint64_t narrowed_ = 0;   ///< and the generation then.

  // A row for each point of the generation.
  std::vector<double> variates_;
  std::vector<double> steps_;
  std::vector<double> points_;
  std::vector<std::size_t> ranking_;
};

/// Has each of several descents add to a batch. If one says that the run is ending, it is as if none had been asked.
template <class Descents, class Ask>
void ask_all(Context& context, Batch& batch, Descents& descents, const Ask& ask) {
  const Key unused = context.unused;
  if (std::ranges::all_of(descents, ask)) return;
  batch.groups.clear();
  context.unused = unused;
}

}  // namespace blastopt::detail
