// One descent: CMA-ES with negative weights (active CMA), from its launch until it converges or is given up. Restarts
// are made of these, and local descents hand over to one. Steps are in box widths, over the free variables.
#pragma once

#include "host/algorithms/cmaes/parameters.hpp"
#include "host/algorithms/optimizer.hpp"
#include "kernels/covariance.hpp"
#include "kernels/mirror.hpp"

namespace blastopt::detail {

/// Beyond this many variables a full covariance takes longer to learn than most budgets allow.
inline constexpr std::size_t most_fully_covaried = 100;
inline constexpr std::size_t largest_descent_population = 10'000'000;

/// A point that is located this closely, in box widths, counts as found. It is about the root of a double's spacing,
/// below which costs near a smooth minimum differ only by rounding.
inline constexpr double located_spread = 1e-7;

/// A polished descent's costs must also agree far more closely than ties do, so that it cannot hide one.
inline double polished_scatter(const Standing& standing) {
  return std::min(standing.tie(), standing.tolerance()) / 100;
}

struct Launch {
  /// With a finite cost the descent keeps to that point's basin: its steps shrink until one of them does better.
  Candidate from{};
  double sigma = 0;            ///< The standard deviation, in box widths.
  std::size_t population = 0;  ///< 0 for the default.
  std::optional<bool> diagonal{};
};

/// Refuses a descent that would not fit.
void require_memory_for(const Context& context, const Launch& launch);

class Descent {
 public:
  Descent(Context& context, Launch launch);

  /// Adds a generation to the batch. Returns false, with nothing changed, if the run is ending.
  bool ask(Batch& batch);
  /// Beyond a bound the landscape is mirrored, so to wide steps a funnel and its image look like one funnel on the
  /// bound. `penalise_overshoot` prevents that, at the price of overlooking small basins near the bounds.
  void tell(std::span<const double> costs, bool penalise_overshoot = false);

  /// Saves a descent, or restores it in place of any other.
  static void serialize(Serializer& state, Context& context, std::optional<Descent>& descent);

  /// In the box, but not yet repaired to meet constraints.
  [[nodiscard]] const Candidate& best() const { return best_; }
  /// Of the generation that awaits its costs.
  [[nodiscard]] std::span<const double> point(std::size_t k) const {
    return std::span(x_).subspan(k * mean_.size(), mean_.size());
  }
  [[nodiscard]] std::size_t population() const { return parameters_.weights.size(); }
  [[nodiscard]] std::uint64_t generation() const { return generation_; }
  /// The largest standard deviation of a variable, in box widths.
  [[nodiscard]] double spread() const;
  /// The mean of its distribution, folded into the box.
  [[nodiscard]] std::vector<double> centre() const;
  /// Lengthens its steps, up to a limit.
  void widen(double factor);

  /// Whether its points or their costs differ by no more than rounding.
  [[nodiscard]] bool converged() const;
  /// Whether it has come near enough to that for a list of optima.
  [[nodiscard]] bool polished() const;
  /// Whether it has long failed to improve, is only sifting rounding errors, or its covariance has collapsed.
  [[nodiscard]] bool stuck() const;
  [[nodiscard]] bool collapsed() const { return collapsed_; }
  /// Whether it lies above `cost` by more than `patience` times the range of its recent best costs.
  [[nodiscard]] bool cannot_reach(double cost, double patience) const;

 private:
  void serialize_fields(Serializer& state);
  [[nodiscard]] const SearchBox& box() const { return context_->box; }
  [[nodiscard]] std::size_t variables() const { return covariance_.size(); }
  [[nodiscard]] std::span<const double> points() const { return std::span(x_).first(population() * mean_.size()); }
  [[nodiscard]] Mirrors<> mirrors(std::size_t d) const { return {box().lower[d], box().upper[d]}; }
  [[nodiscard]] double deviation(std::size_t k) const;
  [[nodiscard]] bool sifts_rounding_errors() const;
  [[nodiscard]] std::vector<double> long_repairs() const;
  [[nodiscard]] std::vector<double> overshoots() const;
  void rank_by_both(std::span<const double> costs, std::span<const double> penalties);
  void note_progress(double least, double median);
  bool sample();
  void place(std::size_t first, std::size_t count);
  void update_distribution();
  void follow_weighted_step();
  bool update_covariance();
  void adapt_sigma(double widest);
  void turn_back_at_mirrors();

  Context* context_;
  const AlgebraKernels* kernels_;
  Covariance covariance_;  ///< C, and its Cholesky factor A.
  StrategyParameters parameters_;

  std::vector<double> mean_;  ///< m, with the fixed variables too.
  double sigma_;
  std::vector<double> p_sigma_;  ///< The evolution path of the step size.
  std::vector<double> p_c_;      ///< That of the covariance.
  /// The share of its final variance that p_sigma has gathered, as it starts from 0. dd-CMA corrects for that.
  double gamma_sigma_ = 0;
  std::uint64_t generation_ = 0;
  bool opening_;  ///< Whether a generation that does no better than the launch only shrinks sigma.
  bool collapsed_ = false;

  Candidate best_;
  std::vector<double> recent_;  ///< The best cost of each of the last generations.
  double range_ = infinity;     ///< Of those; infinite until there have been enough.
  double scatter_ = infinity;   ///< From the best cost to the last generation's median.
  double best_median_ = infinity;
  std::uint64_t last_gain_ = 0;  ///< The generation in which the best cost or the best median last improved.
  double narrowest_ = infinity;  ///< The spread when it last fell by half,
  std::uint64_t narrowed_ = 0;   ///< and the generation then.

  // A row for each point of the generation: z ~ N(0, I), y = A z, and x = m + sigma y, folded into the box.
  PaddedRows z_;
  PaddedRows y_;
  std::vector<double> x_;
  std::vector<std::uint32_t> ranking_;

  // Room for the update.
  std::vector<double> weights_;  ///< Of each point.
  PaddedRows sums_;
  double p_sigma_squared_ = 0;
};

/// Has each of several descents add to a batch. If one says that the run is ending, it is as if none had been asked.
template <class Descents, class Ask>
void ask_all(Context& context, Batch& batch, Descents& descents, const Ask& ask) {
  if (!context.keys.attempt([&] { return std::ranges::all_of(descents, ask); })) batch.groups.clear();
}

}  // namespace blastopt::detail
