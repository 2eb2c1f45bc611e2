// One descent, from the starting point or a random one, into the nearest minimum.
#include "host/algorithms/local/local_descent.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

class Local final : public Optimizer {
 public:
  Local(Context& context, const Settings& settings, Start start)
      : context_(context), start_(start), step_(settings.number("step")) {
    require_memory_for_quasi_newton(context);
    require_memory_for(context, {});
  }

  bool ask(Batch& batch) override {
    // With nothing to show for a descent, another from anywhere may still find something.
    if (descent_ && descent_->over() && context_.standing.best.feasible()) return false;
    if (!descent_ || descent_->over()) {
      const bool from_start = !descent_ && !start_.empty();
      descent_.emplace(
          context_, Launch{{from_start ? std::vector(start_.begin(), start_.end()) : random_point(context_)}, step_});
    }
    descent_->ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (descent_) descent_->tell(outcome.costs());
  }

  void serialize(Serializer& state) override { LocalDescent::serialize(state, context_, descent_); }

 private:
  Context& context_;
  const Start start_;
  const double step_;
  std::optional<LocalDescent> descent_;
};

}  // namespace

Algorithm local_algorithm() {
  return {.name = "local",
          .summary = "a quasi-Newton descent into the nearest minimum, or CMA-ES where that is not smooth",
          .revision = 1,
          .options = {{"step", "the length of the first step, in box widths", {1e-15, 1}, "0.01"}},
          .batch_option = {},
          .make = make_optimizer<Local>,
          .scan = {},
          .polishes = true,
          .checks_for_noise = true};
}

}  // namespace blastopt::detail
