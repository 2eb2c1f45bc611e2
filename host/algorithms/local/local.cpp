// One descent, from the starting point or a random one, into the nearest minimum.
#include "host/algorithms/integers/neighbours.hpp"
#include "host/algorithms/local/local_descent.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

/// CMA-ES may stop short on a ridge or a terrace. So it is repeated, with longer steps, until that
/// gains nothing.
constexpr double step_of_a_repeat = 0.1;
/// After each descent, other whole values are tried until so many batches in a row have gained nothing, each with a
/// point for every integer variable.
constexpr std::uint64_t batches_of_neighbours = 30;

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
      if (best.exists() && has_free_integers(context_) && fruitless_ < batches_of_neighbours) {
        neighbours_ = whole_neighbours(context_, best.point(), context_.problem.integers.size());
        batch.add_rows(neighbours_, context_.box.dimension());
        cost_before_ = best.cost();
        return true;
      }
      const bool gained = best.cost() < launch_cost_ - context_.standing.noise_at(best.cost());
      if (best.feasible() && (!descent_->cmaes() || !gained)) return false;
      start_from(best.feasible() ? best.candidate() : Candidate{random_point(context_)},
                 std::max(step_, step_of_a_repeat));
    }
    descent_->ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (!descent_) return;
    if (!descent_->over()) return descent_->tell(outcome.costs());
    fruitless_ = outcome.best_cost() < cost_before_ ? 0 : fruitless_ + 1;
  }

  void serialize(Serializer& state) override {
    LocalDescent::serialize(state, context_, descent_);
    state.field("launch cost", launch_cost_);
    state.optional_field("fruitless", fruitless_);
  }

 private:
  void start_from(Candidate point, double step) {
    launch_cost_ = point.cost;
    fruitless_ = 0;
    descent_.emplace(context_, Launch{std::move(point), step});
  }

  Context& context_;
  const Start start_;
  const double step_;
  std::optional<LocalDescent> descent_;
  double launch_cost_ = infinity;
  std::uint64_t fruitless_ = 0;  ///< Batches of neighbours in a row.
  std::vector<double> neighbours_;
  double cost_before_ = infinity;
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
