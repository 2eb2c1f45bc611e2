#include "host/algorithms/local/local_descent.hpp"

#include "host/algorithms/integers/neighbours.hpp"

namespace blastopt::detail {

LocalDescent::LocalDescent(Context& context, Launch launch, Batching batching)
    : context_(&context), first_step_(launch.sigma), width_(batching.width) {
  if (Sqp::suits(context)) {
    sqp_.emplace(context, std::move(launch.from.x), launch.sigma);
  } else {
    newton_.emplace(context, std::move(launch.from), launch.sigma, batching);
  }
}

bool LocalDescent::ends_by_derivatives(const Context& context) {
  return !context.repairs() || (Sqp::suits(context) && !has_free_integers(context));
}

bool LocalDescent::ask(Batch& batch) {
  if (cmaes_) return cmaes_->ask(batch);
  with_steps(*this, [&](auto& steps) { steps.ask(batch); });
  return true;
}

std::size_t LocalDescent::points_asked() const {
  return cmaes_ ? cmaes_->population() : with_steps(*this, [](const auto& steps) { return steps.points_asked(); });
}

void LocalDescent::tell(std::span<const double> costs) {
  if (cmaes_) {
    const bool level = 2 * std::ranges::count(costs, std::ranges::min(costs)) >= std::ssize(costs);
    cmaes_->tell(costs);
    if (level && first_step_ > 0) leave_plateau();
    return;
  }
  const bool over = with_steps(*this, [&](auto& steps) {
    steps.tell(costs);
    return steps.over();
  });
  if (!over || (converged() && ends_by_derivatives(*context_))) return;
  if (!whole_ && has_free_integers(*context_)) {
    whole_.emplace(*context_, Candidate(best()));
  } else {
    hand_over(best());
    whole_.reset();
  }
  newton_.reset();
  sqp_.reset();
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

const Candidate& LocalDescent::best() const {
  return cmaes_ ? cmaes_->best() : *with_steps(*this, [](const auto& steps) { return &steps.best(); });
}

void LocalDescent::improve(Candidate& candidate) const {
  if (best().cost < candidate.cost) candidate = {context_->as_evaluated(best().x), best().cost};
}

bool LocalDescent::converged() const {
  return cmaes_ ? cmaes_->converged() : (newton_ && newton_->converged()) || (sqp_ && sqp_->converged());
}

bool LocalDescent::polished() const {
  if (cmaes_) return cmaes_->polished();
  return !context_->repairs() && newton_->is_within(located_spread, polished_scatter(context_->standing));
}

bool LocalDescent::cannot_reach(double cost, double patience) const {
  if (cmaes_) return cmaes_->cannot_reach(cost, patience);
  return (newton_ && newton_->cannot_reach(cost, patience)) || (sqp_ && sqp_->cannot_reach(cost, patience));
}

void LocalDescent::serialize(Serializer& state, Context& context, std::optional<LocalDescent>& descent,
                             Batching batching) {
  bool newton = descent && descent->newton_;
  bool sqp = descent && descent->sqp_;
  bool whole = descent && descent->whole_;
  std::optional<Descent> cmaes = descent ? std::exchange(descent->cmaes_, std::nullopt) : std::nullopt;
  state.optional_field("quasi-newton", newton);
  state.optional_field("sqp", sqp);
  state.optional_field("whole", whole);
  Descent::serialize(state, context, cmaes);
  if (state.restoring()) {
    const auto kinds = std::ranges::count(std::array{newton, sqp, whole, cmaes.has_value()}, true);
    state.require(kinds <= 1 && (!sqp || Sqp::suits(context)) && (!whole || has_free_integers(context)), "descent");
    descent.reset();
    if (kinds > 0) descent = LocalDescent(context, batching.width);
    if (newton) descent->newton_.emplace(context, Candidate{context.box.lower}, 0, batching);
    if (sqp) descent->sqp_.emplace(context, context.box.lower, 0);
    if (whole) descent->whole_.emplace(context, Candidate{context.box.lower});
  }
  if (!descent) return;
  descent->cmaes_ = std::move(cmaes);
  state.optional_field("first step", descent->first_step_);
  if (descent->cmaes_) return;
  state.within("newton", [&] { with_steps(*descent, [&](auto& steps) { steps.serialize(state); }); });
}

}  // namespace blastopt::detail
