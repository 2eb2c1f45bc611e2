// Simulated annealing over whole values. It cools again and again, each time more slowly, and sets its temperature by
// the rises in cost that it meets.
#include "host/algorithms/auto/searches.hpp"
#include "host/algorithms/integers/neighbours.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

// The constants here were tuned on knapsacks like those of bench/binaries.py.

constexpr std::size_t neighbours_in_a_batch = 6;
// The logarithm of the temperature falls evenly from the first to the last, each over a usual rise.
constexpr double first_log_temperature = -1.75;
constexpr double last_log_temperature = -3.5;
constexpr double weight_of_a_rise = 0.01;
// In batches for each integer variable.
constexpr double first_cooling = 2;
constexpr double longest_cooling = 50;
constexpr double slowing_of_a_cooling = 1.5;
/// A cooling starts from the best point of any search, or else from where the last ended.
constexpr double chance_of_the_best = 0.3;

class Annealing final : public Optimizer {
 public:
  Annealing(Context& context, const Brief& brief)
      : context_(context), size_(round_up(neighbours_in_a_batch, brief.batch)) {}

  bool ask(Batch& batch) override {
    if (here_.cost == infinity) {
      here_ = best_or_anywhere();
      if (here_.cost < infinity) returned_ = {};
    }
    rows_ = measures() ? ReturnedModel::points_around(context_, here_.x)
                       : whole_neighbours(context_, here_.x, size_, returned_);
    batch.add_rows(rows_, context_.box.dimension());
    return true;
  }

  // The cost plus Gumbel's noise is least for each point with the chance that Boltzmann's distribution gives it.
  void tell(Outcome& outcome) override {
    const std::span<const double> costs = outcome.costs();
    const Rows points{rows_, here_.x.size()};
    if (measures()) returned_.measure(context_, points);
    for (const double cost : costs) note_rise(cost);
    const double temperature =
        rises_ == 0 ? 0 : portable_exp(log_rise_ + std::lerp(first_log_temperature, last_log_temperature, progress_));
    RandomGenerator random(context_.keys.next());
    const auto blurred = [&](double cost) {
      return cost + temperature * portable_log(-portable_log(std::max(random.uniform(), 0x1p-53)));
    };
    Best lowest;
    for (std::size_t k = 0; k < costs.size(); ++k) lowest.offer(k, blurred(costs[k]));
    if (lowest.cost <= blurred(here_.cost)) {
      here_ = {context_.as_evaluated(points[lowest.index]), costs[lowest.index]};
      if (!returned_.values.empty()) returned_.move_to(context_, points[lowest.index]);
    }

    progress_ += 1 / (cooling_ * static_cast<double>(context_.problem.integers.size()));
    if (progress_ < 1) return;
    progress_ = 0;
    returned_ = {};
    cooling_ = std::min(slowing_of_a_cooling * cooling_, longest_cooling);
    // Infeasible costs are only ranks, which no temperature overcomes.
    if (here_.cost >= infeasible_cost && !context_.standing.best.feasible()) {
      here_ = {random_point(context_), last_rank};
    } else if (here_.cost >= infeasible_cost || random.uniform() < chance_of_the_best) {
      here_ = best_or_anywhere();
    }
  }

  void serialize(Serializer& state) override {
    serialize_points(state, "here", here_.x, context_.box, 1);
    state.field("cost", here_.cost);
    returned_.serialize(state, context_);
    state.field("log rise", log_rise_);
    state.field("rises", rises_);
    state.field("cooling", cooling_);
    state.field("progress", progress_);
    state.require(!here_.x.empty() || here_.cost == infinity, "here");
  }

 private:
  /// A cost that any finite one beats.
  static constexpr double last_rank = std::numeric_limits<double>::max();

  [[nodiscard]] bool measures() const { return returned_.values.empty() && ReturnedModel::suits(context_); }

  Candidate best_or_anywhere() {
    const Incumbent& best = context_.standing.best;
    return best.exists() ? best.candidate() : Candidate{random_point(context_)};
  }

  void note_rise(double cost) {
    if (cost >= infeasible_cost || cost <= here_.cost + context_.standing.noise_at(cost)) return;
    log_rise_ +=
        std::max(weight_of_a_rise, 1 / static_cast<double>(++rises_)) * (portable_log(cost - here_.cost) - log_rise_);
  }

  Context& context_;
  const std::size_t size_;

  Candidate here_;
  ReturnedModel returned_;  ///< It is measured at the start of each cooling.
  double log_rise_ = 0;     ///< The mean logarithm of the rises to its neighbours, lately.
  std::uint64_t rises_ = 0;
  double cooling_ = first_cooling;
  double progress_ = 0;  ///< Through the cooling, from 0 to 1.
  std::vector<double> rows_;
};

}  // namespace

std::unique_ptr<Optimizer> make_annealing(Context& context, const Brief& brief) {
  return std::make_unique<Annealing>(context, brief);
}

}  // namespace blastopt::detail
