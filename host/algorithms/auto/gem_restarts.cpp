// GEM finds the basin of a separable function long before the last digits, so its runs are short, and then polished.
#include "host/algorithms/auto/searches.hpp"
#include "host/algorithms/polish.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

/// A run has so many evaluations for each variable, or this share of a smaller budget.
constexpr std::uint64_t gem_schedule = 1000;
constexpr double longest_gem_schedule = 0.3;

class GemRestarts final : public Optimizer {
 public:
  GemRestarts(Context& context, const Brief& brief)
      : context_(context),
        batch_(brief.batch),
        schedule_(std::min(gem_schedule * context.box.free.size(),
                           static_cast<std::uint64_t>(longest_gem_schedule * static_cast<double>(brief.budget)))),
        start_(brief.start.begin(), brief.start.end()) {
    start_gem();
  }

  bool ask(Batch& batch) override {
    if (polish_) {
      polish_->ask(batch);
    } else if (!gem_->ask(batch)) {
      // The best point is often one basin short, so GEM builds on its own success. Otherwise it starts afresh.
      Incumbent& best = context_.standing.best;
      best.take_copy();
      const bool leads = std::exchange(found_, infinity) <= best.cost() && best.exists();
      start_ = leads ? best.point() : std::vector<double>{};
      if (leads) polish_.emplace(context_, polishing(best.candidate(), Goal::best), Batching{batch_});
      start_gem();
    }
    return true;
  }

  void tell(Outcome& outcome) override {
    if (!polish_) {
      // Evaluating its start again finds nothing.
      if (start_.empty() || outcome.costs().empty()) found_ = std::min(found_, outcome.best_cost());
      return gem_->tell(outcome);
    }
    polish_->tell(outcome.costs());
    if (polish_->over()) polish_.reset();
  }

  [[nodiscard]] bool is_closing_in() const override { return polish_ && !polish_->cmaes(); }
  [[nodiscard]] std::vector<Candidate> population() const override { return gem_->population(); }

  void serialize(Serializer& state) override {
    state.field("schedule", schedule_);
    state.optional_field("found", found_);
    serialize_points(state, "start", start_, context_.box, 1);
    if (state.restoring()) start_gem();
    gem_->serialize(state);
    state.within("polish", [&] { LocalDescent::serialize(state, context_, polish_, Batching{batch_}); });
  }

 private:
  void start_gem() {
    gem_ = algorithm_for("gem").make(context_, defaults_of("gem", context_, schedule_, batch_), start_);
  }

  Context& context_;
  const std::size_t batch_;
  std::uint64_t schedule_;  ///< The evaluations in one run.

  std::vector<double> start_;
  std::unique_ptr<Optimizer> gem_;
  double found_ = infinity;  ///< The lowest cost of this run.
  std::optional<LocalDescent> polish_;
};

}  // namespace

std::unique_ptr<Optimizer> make_gem_restarts(Context& context, const Brief& brief) {
  return std::make_unique<GemRestarts>(context, brief);
}

}  // namespace blastopt::detail
