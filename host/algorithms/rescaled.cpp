#include "host/algorithms/rescaled.hpp"

#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

/// It has no objective: its evaluator only makes points.
Problem box_of(const Scales& scales, std::size_t dimension) {
  Problem problem;
  for (std::size_t d = 0; d < dimension; ++d) {
    problem.landscape.lower.push_back(scales.range(d).lower);
    problem.landscape.upper.push_back(scales.range(d).upper);
  }
  return problem;
}

class Rescaled final : public Optimizer {
 public:
  Rescaled(const Scales& scales, Context& outer, Start start, const BuildOptimizer& build)
      : outer_(outer),
        box_(box_of(scales, outer.box.dimension())),
        generator_(box_, on_cpu(outer.evaluator.hardware())),
        inner_{generator_,        outer.keys,   outer.standing, outer.abandon,
               outer.target_cost, outer.screen, outer.problem,  scales},
        start_(scales.to_search(start)),
        search_(build(inner_, start_)),
        outcome_(generator_) {}

  bool ask(Batch& batch) override {
    // The costs far out say nothing of the rounding errors near an optimum.
    outer_.standing.note_curvature(0);
    batch_ = {};
    if (!inside([&] { return search_->ask(batch_); })) return false;
    const std::size_t dimension = inner_.box.dimension();
    const std::size_t size = points_in(batch_.groups) * dimension;
    if (size > rows_.capacity())
      require_memory(16 * static_cast<double>(size), "a batch on a log scale or with open bounds");
    rows_.resize(size);
    std::span<double> left = rows_;
    for (const Group& group : batch_.groups) generator_.write_exactly(group, take(left, group.count * dimension));
    rows_ = inner_.scales.to_user(rows_);
    if (size > 0) batch.add_rows(rows_, dimension);
    batch.preliminary = batch_.preliminary;
    batch.afresh = batch_.afresh;
    return true;
  }

  void tell(Outcome& outcome) override {
    outcome_.clear();
    std::span<const double> costs = outcome.costs();
    for (const Group& group : batch_.groups) outcome_.offer(group, best_of(take(costs, group.count), false));
    if (batch_.wants_every_cost) outcome_.add_values(outcome.costs());
    if (outcome_.best_cost() < best_.cost() || inner_.repairs()) {
      std::vector<double> winner(inner_.box.dimension());
      generator_.write_exactly(outcome_.winners_recipe(), winner);
      outcome_.set_winner(inner_.as_evaluated(winner));
      // Mapping it there and back could change its last digits.
      if (outcome_.best_cost() == outer_.standing.best.cost() && outcome_.best_cost() < best_.cost())
        best_.follow(outer_.standing.best, outcome_.winner());
    }
    const bool replaced = inside([&] {
      const double before = outer_.standing.best.cost();
      search_->tell(outcome_);
      return outer_.standing.best.cost() != before;
    });
    // As when the answer to a noisy problem is an average.
    if (replaced) outer_.standing.best.follow(best_, evaluated_in_users_units(best_.point()));
  }

  void serialize(Serializer& state) override {
    state.within("rescaled", [&] { best_.serialize(state, inner_.box); });
    search_->serialize(state);
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return to_user(search_->population()); }

  /// Whether two are the same is judged in the search's coordinates.
  [[nodiscard]] std::vector<Candidate> minima() const override {
    const Incumbent as_it_was = best_;  // Looking must not change the run.
    std::vector<Candidate> others =
        inside([&] { return distinct_optima(inner_, search_->minima(), search_->separation()); });
    best_ = as_it_was;
    others.erase(others.begin());
    return to_user(std::move(others));
  }

  [[nodiscard]] bool is_closing_in() const override { return search_->is_closing_in(); }

 private:
  /// Does some work, during which the standing has the best point in the search's coordinates.
  template <class Work>
  std::invoke_result_t<Work> inside(const Work& work) const {
    Incumbent& shared = outer_.standing.best;
    if (shared.cost() != best_.cost()) best_.follow(shared, inner_.scales.to_search(shared.point()));
    struct Swap {
      Incumbent &a, &b;
      ~Swap() { std::swap(a, b); }
    };
    std::swap(shared, best_);
    const Swap back{shared, best_};
    return work();
  }

  [[nodiscard]] std::vector<Candidate> to_user(std::vector<Candidate> candidates) const {
    for (Candidate& candidate : candidates) candidate.x = inner_.scales.to_user(candidate.x);
    return candidates;
  }

  [[nodiscard]] std::vector<double> evaluated_in_users_units(std::span<const double> coordinates) const {
    std::vector<double> x = inner_.scales.to_user(coordinates);
    outer_.admit(x);
    return x;
  }

  Context& outer_;
  const Problem box_;
  Evaluator generator_;
  Context inner_;
  const std::vector<double> start_;
  mutable Incumbent best_;  ///< In the search's coordinates.
  std::unique_ptr<Optimizer> search_;

  Batch batch_;
  std::vector<double> rows_;  ///< Its points, in the user's units.
  Outcome outcome_;
};

}  // namespace

std::unique_ptr<Optimizer> on_scales(const Scales& scales, Context& context, Start start, const BuildOptimizer& build) {
  return scales.is_identity() ? build(context, start) : std::make_unique<Rescaled>(scales, context, start, build);
}

}  // namespace blastopt::detail
