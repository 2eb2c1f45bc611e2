// One descent, from the starting point or a random one, into the nearest minimum.
#include "host/algorithms/local/local_descent.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

/// CMA-ES may stop short on a ridge, a terrace or a wrong integer. So it is repeated, with longer steps, until that
/// gains nothing.
constexpr double step_of_a_repeat = 0.1;

class Local final : public Optimizer {
 public:
  Local(Context& context, const Settings& settings, Start start)
      : context_(context), start_(start), step_(settings.number("step")) {
    require_memory_for_quasi_newton(context);
    require_memory_for(context, {});
  }

  bool ask(Batch& batch) override {
    if (!descent_) {
      start_from({start_.empty() ? random_point(context_) : std::vector(start_.begin(), start_.end())}, step_);
    } else if (descent_->over()) {
      const Incumbent& best = context_.standing.best;
      const bool gained = best.cost() < launch_cost_ - context_.standing.noise_at(best.cost());
      if (best.feasible() && (!descent_->cmaes() || !gained)) return false;
      start_from(best.feasible() ? best.candidate() : Candidate{random_point(context_)},
                 std::max(step_, step_of_a_repeat));
    }
    descent_->ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (descent_) descent_->tell(outcome.costs());
  }

  void serialize(Serializer& state) override {
    LocalDescent::serialize(state, context_, descent_);
    state.field("launch cost", launch_cost_);
  }

 private:
  void start_from(Candidate point, double step) {
    launch_cost_ = point.cost;
    descent_.emplace(context_, Launch{std::move(point), step});
  }

  Context& context_;
  const Start start_;
  const double step_;
  std::optional<LocalDescent> descent_;
  double launch_cost_ = infinity;
};

}  // namespace

Algorithm local_algorithm() {
  return {.name = "local",
          .summary = "a quasi-Newton descent into the nearest minimum, or CMA-ES where that is not smooth",
          .revision = 2,
          .options = {{"step", "the length of the first step, in box widths", {1e-15, 1}, "0.01"}},
          .batch_option = {},
          .make = make_optimizer<Local>,
          .scan = {},
          .polishes = true,
          .checks_for_noise = true};
}

}  // namespace blastopt::detail
