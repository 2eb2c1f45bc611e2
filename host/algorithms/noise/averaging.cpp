#include "host/algorithms/noise/averaging.hpp"

#include "host/algorithms/cmaes/descent.hpp"
#include "host/algorithms/noise/draws.hpp"

namespace blastopt::detail {
namespace {

// The constants here are chosen, not derived.

/// The population is as large as leaves so many generations, and so many more for each variable.
constexpr std::uint64_t generations_to_average = 60;
constexpr std::uint64_t generations_per_variable = 4;
constexpr std::size_t most_averaged_coordinates = 1 << 20;  ///< In a generation, which bounds the memory.
/// The average leaves out this share of the way, in which the descent is still arriving.
constexpr double share_to_arrive = 0.4;

// The first step, in box widths, shrinks from the longest until the costs spread by no more than so many times the
// noise.
constexpr double longest_first_step = 0.2;
constexpr double shortest_first_step = 1e-10;
constexpr double first_step_shrinkage = 3;
constexpr double widest_first_spread = 8;

/// Later steps grow by a factor whenever the costs spread by less than so many times the noise.
constexpr double narrowest_spread = 1.4;
constexpr double widening = 1.3;

/// Each generation also evaluates its centre so many times, which measures the noise there.
constexpr std::size_t draws_at_the_centre = 6;
constexpr double weight_of_a_measure = 0.2;

class Averaging final : public Optimizer {
 public:
  Averaging(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve)
      : first_(std::move(first)), context_(context), reserve_(reserve), draws_(draws_for_an_estimate(left())) {
    require_memory_for(context, {.population = population_for(reserve)});
  }

  bool ask(Batch& batch) override {
    if (stage_ == Stage::searching) {
      if (left() > reserve_ && first_->ask(batch)) return true;
      if (!context_.standing.best.feasible()) return first_->ask(batch);
      stage_ = Stage::narrowing;
      luckiest_ = average_ = context_.standing.best.point();
      launch(default_population(context_.box.free.size()));
    }
    if (descent_ && left() < descent_->population() + draws_at_the_centre + 2 * draws_) descent_.reset();
    if (descent_) {
      centre_ = descent_->centre();
      if (descent_->ask(batch)) add_repeats(batch, centre_, draws_at_the_centre);
      return true;
    }
    if (stage_ == Stage::done || left() < 2 * draws_) return false;
    context_.admit(centre_ = average_);
    add_repeats(batch, centre_, draws_ / 2);
    add_repeats(batch, luckiest_, draws_ / 2);
    return true;
  }

  void tell(Outcome& outcome) override {
    if (stage_ == Stage::searching) return first_->tell(outcome);
    std::span<const double> costs = outcome.costs();
    if (!descent_) return choose(Draws(costs.first(draws_ / 2)), Draws(costs.last(draws_ / 2)));
    const std::span<const double> generation = take(costs, descent_->population());
    noise_ += (noise_ > 0 ? weight_of_a_measure : 1) * (Draws(costs).deviation - noise_);
    const double spread = Draws(generation).deviation;
    if (stage_ == Stage::narrowing) return narrow(spread);
    descent_->tell(generation);
    if (spread < narrowest_spread * noise_) descent_->widen(widening);
    const bool over = descent_->converged() || descent_->collapsed();
    add_to_average(descent_->centre(), over);
    if (over) descent_.reset();
  }

  void serialize(Serializer& state) override {
    first_->serialize(state);
    state.within("averaging", [&] {
      state.enum_field("stage", std::span(&stage_, 1), stage_names);
      Descent::serialize(state, context_, descent_);
      serialize_points(state, "luckiest", luckiest_, context_.box, 1);
      serialize_points(state, "average", average_, context_.box, 1);
      state.field("averaged", averaged_);
      state.field("first step", first_step_);
      state.field("noise", noise_);
      state.require(stage_ == Stage::searching ? !descent_ : !luckiest_.empty() && !average_.empty(), "stage");
    });
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return first_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return {}; }

 private:
  enum class Stage : std::uint8_t { searching, narrowing, averaging, done };
  static constexpr std::array<std::string_view, 4> stage_names = {"searching", "narrowing", "averaging", "done"};

  [[nodiscard]] std::uint64_t left() const { return context_.standing.evaluations_left(); }

  [[nodiscard]] std::size_t population_for(std::uint64_t evaluations) const {
    const std::size_t variables = context_.box.free.size();
    const std::size_t affordable = evaluations / (generations_to_average + generations_per_variable * variables);
    return std::max(default_population(variables),
                    std::min(affordable, most_averaged_coordinates / context_.box.dimension()));
  }

  void launch(std::size_t population) { descent_.emplace(context_, Launch{{luckiest_}, first_step_, population}); }

  void narrow(double spread) {
    if (spread > widest_first_spread * noise_ && first_step_ > shortest_first_step) {
      first_step_ /= first_step_shrinkage;
      return launch(descent_->population());
    }
    stage_ = Stage::averaging;
    launch(population_for(std::min(left(), reserve_)));
  }

  /// The last centre of a descent that has converged is better than any average.
  void add_to_average(const std::vector<double>& centre, bool last) {
    const bool arriving = static_cast<double>(left()) > (1 - share_to_arrive) * static_cast<double>(reserve_);
    averaged_ = arriving || last ? 1 : averaged_ + 1;
    for (const std::size_t d : context_.box.free)
      average_[d] = context_.box.clamped(d, average_[d] + (centre[d] - average_[d]) / static_cast<double>(averaged_));
  }

  /// The average wins unless it is clearly worse, as where the noise vanishes at the optimum.
  void choose(const Draws& average, const Draws& luckiest) {
    stage_ = Stage::done;
    if (average.count == 0) return;
    const bool worse = luckiest.count > 0 && average.mean > luckiest.mean + average.error() + luckiest.error();
    context_.standing.best.replace(context_.as_evaluated(worse ? luckiest_ : centre_),
                                   (worse ? luckiest : average).mean, std::nullopt);
  }

  std::unique_ptr<Optimizer> first_;
  Context& context_;
  const std::uint64_t reserve_;
  const std::uint64_t draws_;  ///< For choosing between two answers, and as many again for an estimate.

  Stage stage_ = Stage::searching;
  std::optional<Descent> descent_;
  std::vector<double> luckiest_;  ///< The first search's best point.
  std::vector<double> average_;
  std::uint64_t averaged_ = 0;  ///< The centres in it.
  double first_step_ = longest_first_step;
  double noise_ = 0;  ///< Its standard deviation, lately.
  std::vector<double> centre_;
};

}  // namespace

std::uint64_t averaging_budget(std::uint64_t budget) { return budget / 2; }

std::unique_ptr<Optimizer> average_after(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve) {
  return std::make_unique<Averaging>(std::move(first), context, reserve);
}

}  // namespace blastopt::detail
