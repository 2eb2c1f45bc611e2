// Monotonic basin hopping (Wales and Doye, 1997; Leary, 2000), mixed with restarts. Lengths are in box widths.
#include "host/algorithms/auto/searches.hpp"
#include "host/algorithms/integers/neighbours.hpp"
#include "host/algorithms/local/local_descent.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// Without a start, the first descent is from the best of a sample: a point for each variable, within these limits.
constexpr std::size_t smallest_start_sample = 6;
constexpr std::size_t largest_start_sample = 64;
/// A longer first step would leave the small basins to the large ones.
constexpr double step_from_anywhere = 0.03;
/// With constraints, most optima lie on them, and a long step gets there sooner.
constexpr double step_to_constraints = 0.3;

constexpr double restart_chance = 0.7;
/// With integer variables, so many descents start from the best point of any search, with other whole values.
constexpr double whole_move_chance = 0.8;
/// The standard deviation of a jump is log-uniform from this down to e^-2 of it, as the size of a basin is unknown.
constexpr double longest_basin_jump = 0.3;
constexpr double jump_log_range = 2;
/// These jumps move every variable. The others move a log-uniform share of them, each by more, up to a limit.
constexpr double whole_jump_chance = 1.0 / 3;
constexpr double longest_partial_jump = 0.4;
constexpr double step_of_a_jump = 0.15;

/// As in Descent::cannot_reach.
constexpr double jump_patience = 10;
/// CMA-ES from a start counts as closing in for so many generations for each variable. After that it is often creeping.
constexpr std::uint64_t generations_to_close_in = 10;

class BasinHopping final : public Optimizer {
 public:
  BasinHopping(Context& context, const Brief& brief) : context_(context), brief_(brief) {
    require_memory_for_quasi_newton(context);
  }

  bool ask(Batch& batch) override {
    if (samples()) {
      const std::size_t size = std::clamp(variables(), smallest_start_sample, largest_start_sample);
      batch = {{Group::uniform(round_up(size, brief_.batch), context_.keys.next())}, true};
      return true;
    }
    if (!descent_) descent_.emplace(context_, next_launch(), Batching{brief_.batch});
    descent_->ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (samples()) best_ = {outcome.winner(), outcome.best_cost()};
    if (!descent_) return;
    descent_->tell(outcome.costs());
    if (descent_->best().cost < best_.cost) best_ = descent_->best();
    // Rough ground is left to the other searches, unless the user has pointed to it.
    const bool rough = descent_->cmaes() && (launches_ > 1 || brief_.start.empty());
    // Beside other variables its own whole moves are better, as each is followed by a descent.
    const bool done = descent_->moves_integers() && share_of_choices(context_) < 1;
    if (rough || done || descent_->over() || descent_->cannot_reach(best_.cost, jump_patience)) descent_.reset();
  }

  [[nodiscard]] bool is_closing_in() const override {
    return descent_ && descent_->best().cost <= best_.cost &&
           (!descent_->cmaes() || descent_->cmaes()->generation() < generations_to_close_in * variables());
  }

  void serialize(Serializer& state) override {
    LocalDescent::serialize(state, context_, descent_, Batching{brief_.batch});
    serialize_points(state, "lowest", best_.x, context_.box, 1);
    state.field("lowest cost", best_.cost);
    state.field("launches", launches_);
    if (state.restoring() && !state.has("left behind")) return;
    serialize_points(state, "left behind", left_behind_.x, context_.box, 1);
    state.field("left behind cost", left_behind_.cost);
  }

 private:
  [[nodiscard]] std::size_t variables() const { return context_.box.free.size(); }
  [[nodiscard]] bool samples() const { return brief_.start.empty() && best_.x.empty() && !Sqp::suits(context_); }

  Launch next_launch() {
    if (launches_++ == 0 && !brief_.start.empty())
      return {{{brief_.start.begin(), brief_.start.end()}}, step_from_a_start};
    if (launches_ == 1 && !best_.x.empty()) return {best_, step_from_anywhere};
    RandomGenerator random(context_.keys.next());
    const Incumbent& best = context_.standing.best;
    if (share_of_choices(context_) > 0 && best.exists()) {
      const bool has_gained =
          !left_behind_.x.empty() && best_.cost < left_behind_.cost - context_.standing.noise_at(best_.cost);
      if (has_gained || random.uniform() < whole_move_chance) return whole_move(has_gained);
    }
    left_behind_ = {};
    if (best_.cost == infinity || random.uniform() < restart_chance)
      return {{random_point(context_)}, Sqp::suits(context_) ? step_to_constraints : step_from_anywhere};
    return jump(random);
  }

  /// One that has gained is made again, twice as far.
  Launch whole_move(bool again) {
    const Candidate from = context_.standing.best.candidate();
    std::vector<double> x = again ? from.x : whole_neighbours(context_, from.x, 1);
    for (const auto& [d, range] : context_.problem.integers) {
      if (again) x[d] = context_.box.clamped(d, x[d] + 2 * (x[d] - left_behind_.x[d]));
    }
    left_behind_ = from;
    return {{std::move(x)}, step_from_anywhere};
  }

  Launch jump(RandomGenerator& random) const {
    const SearchBox& box = context_.box;
    const double log_count = portable_log(static_cast<double>(variables()));
    const double share = random.uniform() < whole_jump_chance ? 1 : portable_exp(-log_count * random.uniform());
    const double whole = longest_basin_jump * portable_exp(-jump_log_range * random.uniform());
    const double length = std::min(whole / std::sqrt(share), longest_partial_jump);
    const std::size_t forced = box.free[random.below(variables())];
    std::vector<double> x = best_.x;
    for (const std::size_t d : box.free) {
      if (d != forced && random.uniform() >= share) continue;
      x[d] = Mirrors<>{box.lower[d], box.upper[d]}.folded(x[d] + length * box.width(d) * random.normal()).raw;
    }
    return {{std::move(x)}, step_of_a_jump * length};
  }

  Context& context_;
  const Brief brief_;

  std::optional<LocalDescent> descent_;
  Candidate best_;
  std::uint64_t launches_ = 0;
  Candidate left_behind_;  ///< Where the last descent came from, if it began with a whole move.
};

}  // namespace

std::unique_ptr<Optimizer> make_basin_hopping(Context& context, const Brief& brief) {
  return std::make_unique<BasinHopping>(context, brief);
}

}  // namespace blastopt::detail
