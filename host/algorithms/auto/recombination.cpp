// L-SHADE with restarts, after ARRDE (Muzakka and others, arXiv 2511.18429). Its population is sized for the budget
// left, and shrinks with the whole run's progress, so it converges in time whatever share it gets. One that converges
// early gives way to a smaller one. The last is gathered from all that went before.
//
// The constants were tuned on parts of CEC 2011, 2017 and 2022; docs/quality.md says which.
#include "host/algorithms/auto/searches.hpp"
#include "host/algorithms/baselines/shade.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t fewest_at_a_start = 8;
/// This bounds the memory, and the size of a checkpoint.
constexpr std::size_t most_member_coordinates = 1 << 17;
/// A population ends with one member for so many variables.
constexpr std::size_t variables_for_a_last_member = 10;
/// The size of a later population, over that of a first one for the same budget. Small ones try more basins.
constexpr double size_of_a_restart = 0.5;
/// The share of the budget that is left when the last population is gathered.
constexpr double gathering_share = 0.05;

constexpr double archive_rate = 0.7;
// The share of the members that guide the others falls from the first to the last.
constexpr double first_pbest_share = 0.3;
constexpr double last_pbest_share = 0.11;
/// As in jSO, F is limited in the first half of the first run.
constexpr double largest_early_f = 0.7;
/// One trial in so many takes every coordinate from its mutant. It then keeps any linear relation that its parents
/// share, such as a balance that a penalty enforces.
constexpr std::uint32_t one_whole_mutant_in = 7;

/// A population has converged when its costs differ by this share of its distance from the best point, or of their
/// size.
constexpr double converged_share_of_gap = 0.03;
constexpr double converged_share_of_cost = 1e-10;
/// With fewer evaluations left for each variable, there is no time to find a basin of its own, and it adopts the best
/// point of any search. Any earlier, that would cost it its variety.
constexpr std::uint64_t too_late_to_search_alone = 500;

double power(double base, double exponent) { return base > 0 ? portable_exp(exponent * portable_log(base)) : 0; }

SuccessHistory fresh_history() { return {6, {.f = 0.4, .cr = 0.8}, /*inertia=*/0.5}; }

class Recombination final : public Optimizer {
 public:
  Recombination(Context& context, const Brief& brief)
      : context_(context),
        brief_(brief),
        first_size_(size_for(brief.budget, 1)),
        most_elders_(size_for(static_cast<std::uint64_t>(gathering_share * static_cast<double>(brief.budget)),
                              size_of_a_restart)),
        shade_(context, brief.start, first_size_, archive_rate, fresh_history()),
        start_size_(first_size_) {}

  bool ask(Batch& batch) override {
    const Standing& standing = context_.standing;
    Population& population = shade_.population;
    if (brief_.left(context_) < too_late_to_search_alone * variables() && !population.is_lost() &&
        standing.best.cost() < population.best().cost) {
      put(static_cast<std::size_t>(std::ranges::max_element(population.costs) - population.costs.begin()),
          standing.best.candidate());
    }
    const double largest_f = runs_ == 0 && share_left() > 0.5 ? largest_early_f : 1;
    shade_.ask(batch, std::lerp(last_pbest_share, first_pbest_share, share_left()), StrayRule::midpoint,
               [&](Mating& mating, DrawnChoices& choices) {
                 // Differences tend to point at better members, as in LSHADE-RSP.
                 const std::uint32_t rival = skipping(mating.base, choices.below(population.size() - 1));
                 if (rival != mating.minus && population.costs[rival] < population.costs[mating.plus])
                   mating.plus = rival;
                 if (choices.below(one_whole_mutant_in) == 0) mating.cr = 1;
                 mating.f = std::min(mating.f, largest_f);
               });
    return true;
  }

  void tell(Outcome& outcome) override {
    Population& population = shade_.population;
    // A success counts by its length, as in DISH (Viktorin and others, 2019). By its gain, it would favour greed.
    shade_.tell(outcome.costs(), [&](std::size_t member) {
      return context_.box.scaled_distance(population.members.rows(member, 1), population.trials.rows(member, 1));
    });
    if (population.is_lost()) return;
    note_elder(outcome);
    shade_.shrink(planned_size());
    if (!gathered_ && share_left() <= gathering_share) return gather();
    if (gathered_ || !converged()) return;
    restart();
    shade_.history = fresh_history();
  }

  void serialize(Serializer& state) override {
    shade_.serialize(state);
    serialize_candidates(state, "elders", elders_, context_.box);
    state.field("generations", generations_);
    state.field("runs", runs_);
    state.field("start size", start_size_);
    state.field("start share", start_share_);
    state.field("gathered", gathered_);
    state.require(start_size_ >= fewest_to_mate && start_size_ <= first_size_ && start_share_ >= 0, "start size");
  }

 private:
  [[nodiscard]] std::size_t variables() const { return context_.box.free.size(); }
  [[nodiscard]] double share_left() const {
    return static_cast<double>(brief_.left(context_)) / static_cast<double>(brief_.budget);
  }

  /// ARRDE's rule, retuned: from 2.4 members for each variable at 100 evaluations for each, to 21 at 10,000.
  [[nodiscard]] std::size_t size_for(std::uint64_t evaluations, double factor) const {
    const auto count = static_cast<double>(std::max<std::size_t>(variables(), 1));
    const double decades =
        portable_log(std::max(static_cast<double>(evaluations) / count / 130, 1.0)) / portable_log(10);
    const auto size = static_cast<std::size_t>(factor * count * (2.4 + 6.9 * power(decades, 1.6)));
    return round_up(std::max(std::min(size, most_member_coordinates / context_.box.dimension()), fewest_at_a_start),
                    brief_.batch);
  }

  /// In few variables the first population shrinks fast, as in ARRDE, which leaves time for restarts.
  [[nodiscard]] std::size_t planned_size() const {
    const double haste = runs_ > 0 ? 1.5 : (1.05 + 1.85 * portable_exp(-static_cast<double>(variables()) / 18));
    const std::size_t last = std::clamp(variables() / variables_for_a_last_member, fewest_to_mate, start_size_);
    const double share = share_left() < start_share_ ? power(share_left() / start_share_, haste) : 1;
    return round_up(last + static_cast<std::size_t>(share * static_cast<double>(start_size_ - last)), brief_.batch);
  }

  [[nodiscard]] bool converged() const {
    const auto [low, high] = std::ranges::minmax(shade_.population.costs);
    return high - low <= std::max(converged_share_of_gap * (low - context_.standing.best.cost()),
                                  converged_share_of_cost * std::abs(low));
  }

  void put(std::size_t member, const Candidate& candidate) {
    shade_.population.members.set(member, candidate.x.data());
    shade_.population.costs[member] = candidate.cost;
  }

  void restart() {
    ++runs_;
    start_share_ = share_left();
    start_size_ = size_for(brief_.left(context_), size_of_a_restart);
    shade_.clear(start_size_);
  }

  /// The elders are an even sample of the best trials of all generations (Vitter's reservoir).
  void note_elder(Outcome& outcome) {
    const std::size_t place = RandomGenerator(context_.keys.next()).below(++generations_);
    if (elders_.size() < most_elders_) {
      elders_.push_back({outcome.winner(), outcome.best_cost()});
    } else if (place < elders_.size()) {
      elders_[place] = {outcome.winner(), outcome.best_cost()};
    }
  }

  void gather() {
    gathered_ = true;
    restart();
    for (std::size_t member = 0; member < shade_.population.size(); ++member)
      put(member, elders_[member % elders_.size()]);
    put(0, context_.standing.best.candidate());
  }

  Context& context_;
  const Brief brief_;
  const std::size_t first_size_;
  const std::size_t most_elders_;  ///< As many as the last population has members.

  Shade shade_;
  std::uint64_t runs_ = 0;  ///< Those that have ended.
  // The size of this one, and the share of the budget that was left, when it began.
  std::size_t start_size_;
  double start_share_ = 1;
  std::vector<Candidate> elders_;
  std::uint64_t generations_ = 0;
  bool gathered_ = false;
};

}  // namespace

std::unique_ptr<Optimizer> make_recombination(Context& context, const Brief& brief) {
  return std::make_unique<Recombination>(context, brief);
}

}  // namespace blastopt::detail
