#include "host/algorithms/auto/portfolio.hpp"

#include "host/algorithms/polish.hpp"

namespace blastopt::detail {
namespace {

constexpr double share_closing_in = 40;
constexpr double share_on_course = 1;
constexpr double share_of_a_stalled_leader = 0.2;
constexpr double share_of_the_stalled = 0.01;
/// A search stays on course for so many batches after a milestone.
constexpr std::uint64_t batches_of_grace = 6;

/// A search, and its account.
struct Contender : NamedSearch {
  double best = infinity;
  double credit = 0;  ///< The evaluations by which it is short of its share.

  // Its best cost and least median when it was last found to be on course, and what it has had since.
  double milestone_best = infinity;
  double milestone_median = infinity;
  std::uint64_t evaluations_since = 0;
  std::uint64_t batches_since = 0;

  /// `pace` is the gain for each evaluation that keeps it on course.
  void note(double median, std::uint64_t evaluations, double pace) {
    evaluations_since += evaluations;
    ++batches_since;
    const double needed = pace * static_cast<double>(evaluations_since);
    if (!(milestone_best - best > needed || milestone_median - median > needed)) return;
    milestone_best = best;
    milestone_median = std::min(milestone_median, median);
    evaluations_since = batches_since = 0;
  }

  void serialize(Serializer& state) {
    state.within(name, [&] {
      // A search that a checkpoint does not know starts afresh.
      if (state.restoring() && !state.has("credit")) return;
      search->serialize(state);
      state.field("credit", credit);
      state.optional_field("record", best);
      state.optional_field("milestone best", milestone_best);
      state.optional_field("milestone median", milestone_median);
      state.optional_field("evaluations since", evaluations_since);
      state.optional_field("batches since", batches_since);
    });
  }
};

class Portfolio final : public Optimizer {
 public:
  Portfolio(Context& context, const Brief& brief, std::vector<NamedSearch> searches)
      : context_(context), brief_(brief) {
    for (NamedSearch& search : searches) {
      Contender& contender = contenders_.emplace_back(Contender{std::move(search)});
      contender.credit = contender.head_start * static_cast<double>(context.box.free.size());
    }
  }

  bool ask(Batch& batch) override {
    work_before_ = context_.work();
    if (!polished_ && brief_.left(context_) == 0 && context_.standing.best.exists() && !is_closing_in()) {
      polished_ = true;
      polish_.emplace(context_, polishing(context_.standing.best.candidate(), Goal::best), Batching{brief_.batch});
    }
    if (polish_) {
      polish_->ask(batch);
    } else {
      in_turn().search->ask(batch);
    }
    return true;
  }

  void tell(Outcome& outcome) override {
    if (polish_) {
      polish_->tell(outcome.costs());
      if (polish_->over()) polish_.reset();
      return;
    }
    Contender& contender = in_turn();
    contender.search->tell(outcome);
    contender.best = std::min(contender.best, outcome.best_cost());
    const double lead = contenders_[leader_].best - contender.best;
    if (lead > 0 && (lead == infinity || lead > context_.standing.noise_at(contender.best)))
      leader_ = static_cast<std::size_t>(&contender - contenders_.data());

    // Idle workers are lost too, so a batch is charged for whole rounds.
    const std::uint64_t spent = round_up(context_.work() - work_before_, brief_.batch);
    contender.note(median_of(outcome), spent, pace_needed(contender));
    double shares = 0;
    for (const Contender& each : contenders_) shares += share_of(each);
    for (Contender& each : contenders_) each.credit += static_cast<double>(spent) * share_of(each) / shares;
    contender.credit -= static_cast<double>(spent);
  }

  [[nodiscard]] bool is_closing_in() const override { return contenders_[leader_].search->is_closing_in(); }

  void serialize(Serializer& state) override {
    for (Contender& contender : contenders_) contender.serialize(state);
    state.within("polish", [&] { LocalDescent::serialize(state, context_, polish_, Batching{brief_.batch}); });
    state.optional_field("polished", polished_);
    state.optional_field("leader", leader_);
    state.require(leader_ < contenders_.size(), "leader");
  }

  [[nodiscard]] std::vector<Candidate> population() const override {
    std::vector<Candidate> all;
    for (const Contender& each : contenders_) std::ranges::move(each.search->population(), std::back_inserter(all));
    return all;
  }
  [[nodiscard]] std::vector<Candidate> minima() const override { return {}; }

 private:
  Contender& in_turn() { return *std::ranges::max_element(contenders_, {}, &Contender::credit); }

  [[nodiscard]] double share_of(const Contender& contender) const {
    const bool leads = &contender == &contenders_[leader_];
    if (leads && is_closing_in()) return share_closing_in;
    const double stalled = leads ? share_of_a_stalled_leader : share_of_the_stalled;
    return std::max(contender.least_share, contender.batches_since <= batches_of_grace ? share_on_course : stalled);
  }

  [[nodiscard]] double pace_needed(const Contender& contender) const {
    double rival = infinity;
    for (const Contender& other : contenders_) {
      if (&other != &contender) rival = std::min(rival, other.best);
    }
    const double distance = std::max(rival, contender.best) < infinity ? std::abs(rival - contender.best) : 0;
    return distance / static_cast<double>(context_.standing.evaluations_left() + 1);
  }

  /// Of a batch that tells only its best cost, that.
  double median_of(const Outcome& outcome) {
    if (outcome.costs().empty()) return outcome.best_cost();
    costs_.assign(outcome.costs().begin(), outcome.costs().end());
    const auto middle = costs_.begin() + static_cast<std::ptrdiff_t>(costs_.size() / 2);
    std::nth_element(costs_.begin(), middle, costs_.end());
    return *middle;
  }

  Context& context_;
  const Brief brief_;

  std::vector<Contender> contenders_;
  std::size_t leader_ = 0;  ///< It keeps its place against others that only tie.
  std::optional<LocalDescent> polish_;
  bool polished_ = false;  ///< Whether that has begun.

  std::uint64_t work_before_ = 0;
  std::vector<double> costs_;
};

}  // namespace

std::unique_ptr<Optimizer> make_portfolio(Context& context, const Brief& brief, std::vector<NamedSearch> searches) {
  return std::make_unique<Portfolio>(context, brief, std::move(searches));
}

// A fiftieth of the budget, but enough for a few quasi-Newton steps, and no more than CMA-ES needs to converge.
std::uint64_t last_polish_of(std::uint64_t budget, std::size_t variables) {
  return std::min(std::clamp<std::uint64_t>(budget / 50, 15 * variables, 150 * variables), budget / 5);
}

}  // namespace blastopt::detail
