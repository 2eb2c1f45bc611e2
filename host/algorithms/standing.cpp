#include "host/algorithms/standing.hpp"

namespace blastopt::detail {
namespace {

/// An objective's value gathers a few rounding errors, each of half a unit in the last place.
constexpr double units_of_rounding = 16;

/// The share of the range of costs by which a point may gain from the tolerance of an equality. It is a thousand times
/// that tolerance, as the objective may be much steeper than the constraint.
constexpr double blur_of_equalities = 1e-6;

}  // namespace

Standing::Standing(const Evaluator& evaluator, std::optional<TieRule> rule, std::optional<double> tolerance,
                   std::uint64_t budget)
    : rule_(rule),
      tolerance_(tolerance),
      rounding_(units_of_rounding * evaluator.engine().epsilon()),
      blur_(std::max(rounding_, evaluator.has_equalities() ? blur_of_equalities : 0)),
      evaluations_left_(budget) {}

void Standing::note_typical(std::span<const double> costs) {
  if (typical_cost_) return;
  std::vector<double> feasible(costs.begin(), costs.end());
  std::erase_if(feasible, [](double cost) { return cost >= infeasible_cost; });
  std::ranges::sort(feasible);
  if (!feasible.empty()) typical_cost_ = feasible[feasible.size() / 2];
}

void Standing::update(std::uint64_t evaluations_left) {
  evaluations_left_ = evaluations_left;
  cost_range_ = typical_cost_ ? *typical_cost_ - best.cost() : 0;
  if (!rule_ || !best.exists()) return;
  const double ceiling = rule_->ceiling * std::max(1.0, std::abs(best.cost()));
  tie_ = std::max(std::min(rule_->share * cost_range_, ceiling), noise_at(best.cost()));
}

void Standing::serialize(Serializer& state, const SearchBox& box) {
  best.serialize(state, box);
  state.field("typical cost", typical_cost_);
}

}  // namespace blastopt::detail
