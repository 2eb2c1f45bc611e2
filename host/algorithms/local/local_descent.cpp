#include "host/algorithms/local/local_descent.hpp"

namespace blastopt::detail {

LocalDescent::LocalDescent(Context& context, Launch launch, Batching batching)
    : context_(&context),
      first_step_(launch.sigma),
      width_(batching.width),
      newton_(std::in_place, context, std::move(launch.from), launch.sigma, batching) {}

bool LocalDescent::ask(Batch& batch) {
  if (cmaes_) return cmaes_->ask(batch);
  newton_->ask(batch);
  return true;
}

void LocalDescent::tell(std::span<const double> costs) {
  if (cmaes_) {
    const bool level = 2 * std::ranges::count(costs, std::ranges::min(costs)) >= std::ssize(costs);
    cmaes_->tell(costs);
    if (level && first_step_ > 0) leave_plateau();
    return;
  }
  newton_->tell(costs);
  // Differences cannot follow a constraint, and do not move an integer.
  if (!newton_->over() || (newton_->converged() && !context_->evaluator.repairs())) return;
  hand_over(newton_->best());
  newton_.reset();
}

void LocalDescent::hand_over(Candidate from) {
  const std::size_t population = round_up(default_population(context_->box.free.size()), width_);
  cmaes_.emplace(*context_, Launch{std::move(from), first_step_, population});
}

// CMA-ES shortens its first steps until they beat the cost that it is given. On a plateau they must grow instead.
void LocalDescent::leave_plateau() {
  constexpr std::uint64_t generations_to_grow = 8;
  if (cmaes_->generation() == 0) hand_over({cmaes_->best().x});
  if (cmaes_->generation() <= generations_to_grow) cmaes_->widen(2);
}

const Candidate& LocalDescent::best() const { return cmaes_ ? cmaes_->best() : newton_->best(); }

void LocalDescent::improve(Candidate& candidate) const {
  if (best().cost < candidate.cost) candidate = {context_->evaluator.as_evaluated(best().x), best().cost};
}

bool LocalDescent::polished() const {
  if (cmaes_) return cmaes_->polished();
  return !context_->evaluator.repairs() && newton_->is_within(located_spread, polished_scatter(context_->standing));
}

bool LocalDescent::cannot_reach(double cost, double patience) const {
  return cmaes_ ? cmaes_->cannot_reach(cost, patience) : newton_->cannot_reach(cost, patience);
}

void LocalDescent::serialize(Serializer& state, Context& context, std::optional<LocalDescent>& descent,
                             Batching batching) {
  bool newton = descent && descent->newton_;
  std::optional<Descent> cmaes = descent ? std::exchange(descent->cmaes_, std::nullopt) : std::nullopt;
  state.optional_field("quasi-newton", newton);
  Descent::serialize(state, context, cmaes);
  if (state.restoring()) {
    state.require(!newton || !cmaes, "descent");
    descent.reset();
    if (newton || cmaes) descent.emplace(context, Launch{{context.box.lower}}, batching);
  }
  if (!descent) return;
  descent->cmaes_ = std::move(cmaes);
  state.optional_field("first step", descent->first_step_);
  if (!newton) return descent->newton_.reset();
  state.within("newton", [&] { descent->newton_->serialize(state); });
}

}  // namespace blastopt::detail
