#include "host/algorithms/standing.hpp"

namespace blastopt::detail {
namespace {

/// An objective's value gathers a few rounding errors, each of half a unit in the last place.
constexpr double units_of_rounding = 16;

/// The share of the range of costs by which a point may gain from the tolerance of an equality. It is a thousand times
/// that tolerance, as the objective may be much steeper than the constraint.
constexpr double blur_of_equalities = 1e-6;

/// Terms of this size are allowed for in any case, as a flat minimum has no curvature to show them.
constexpr double modest_terms = 1e6;

}  // namespace

Standing::Standing(const Evaluator& evaluator, std::optional<TieRule> rule, std::optional<double> tolerance,
                   std::uint64_t budget)
    : rule_(rule),
      tolerance_(tolerance),
      rounding_(units_of_rounding * evaluator.engine().epsilon()),
      slack_(evaluator.problem().has_equalities() ? blur_of_equalities : 0),
      evaluations_left_(budget) {}

void Standing::note_typical(std::span<const double> costs) {
  if (typical_cost_ || costs.empty()) return;
  std::vector<double> feasible(costs.begin(), costs.end());
  std::erase_if(feasible, [](double cost) { return cost >= infeasible_cost; });
  std::ranges::sort(feasible);
  if (!feasible.empty()) typical_cost_ = feasible[feasible.size() / 2];
}

void Standing::update(std::uint64_t evaluations_left) {
  evaluations_left_ = evaluations_left;
  const double range = typical_cost_ ? *typical_cost_ - best.cost() : 0;
  // Terms as large as the range may cancel at an optimum, and leave their rounding errors. But far out in a wide box
  // the costs may be vast for other reasons, and the curvature is then the better guide to the size of those terms.
  const double terms = std::min(range, std::max(curvature_.value_or(infinity), modest_terms));
  blur_ = std::max(rounding_ * terms, slack_ > 0 ? slack_ * terms : 0);
  if (!rule_ || !best.exists()) return;
  const double ceiling = rule_->ceiling * std::max(1.0, std::abs(best.cost()));
  tie_ = std::max(std::min(rule_->share * range, ceiling), noise_at(best.cost()));
}

void Standing::serialize(Serializer& state, const SearchBox& box) {
  best.serialize(state, box);
  state.field("typical cost", typical_cost_);
  state.optional_field("curvature", curvature_);
  NoiseEstimate stored = noise.value_or(NoiseEstimate{});
  state.optional_field("noise deviation", stored.deviation);
  state.optional_field("noise draws", stored.draws);
  state.optional_field("noise error", stored.error);
  if (stored.draws > 0) noise = stored;
}

}  // namespace blastopt::detail
