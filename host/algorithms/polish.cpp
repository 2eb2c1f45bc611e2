#include "host/algorithms/polish.hpp"

#include <algorithm>
#include <array>

#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

class Polish final : public Optimizer {
 public:
  Polish(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve, Goal goal)
      : first_(std::move(first)), context_(context), reserve_(reserve), goal_(goal) {
    require_memory_for(context, {});
  }

  bool ask(Batch& batch) override {
    if (minima_.empty()) {
      if (context_.standing.evaluations_left > reserve_ && first_->ask(batch)) return true;
      // With nothing to polish, the rest of the budget may still find something.
      if (context_.standing.best_cost == infinity) return first_->ask(batch);
      minima_ = context_.distinct(goal_ == Goal::peaks ? first_->minima() : std::vector<Candidate>{}, separation());
    }
    for (Slot& slot : slots_) {
      if (!slot.descent && begun_ < minima_.size()) {
        slot.minimum = begun_++;
        slot.descent.emplace(context_, polishing(minima_[slot.minimum], goal_));
      }
    }
    ask_all(context_, batch, slots_, [&](Slot& slot) { return !slot.descent || slot.descent->ask(batch); });
    return std::ranges::any_of(slots_, [](const Slot& slot) { return slot.descent.has_value(); });
  }

  void tell(Outcome& outcome) override {
    if (minima_.empty()) return first_->tell(outcome);
    std::span<const double> costs = outcome.costs();
    // The last digits are left out if the minima that wait may need the evaluations.
    const bool hurried = context_.standing.evaluations_left < 1000 * context_.free.size() * (minima_.size() - begun_);
    for (auto& [descent, minimum] : slots_) {
      if (!descent) continue;
      descent->tell(take(costs, descent->population()));
      descent->improve(minima_[minimum]);
      if ((hurried && descent->polished()) || descent->converged() || descent->stuck() ||
          descent->cannot_reach(context_.standing.worst_wanted(), 100)) {
        descent.reset();
      }
    }
  }

  void keep(Archive& archive) override {
    first_->keep(archive);
    archive.within("polish", [&] {
      context_.keep_candidates(archive, "minima", minima_);
      archive.keep("begun", begun_);
      for (std::size_t k = 0; k < slots_.size(); ++k) {
        Slot& slot = slots_.at(k);
        archive.within(std::to_string(k), [&] {
          Strategy::keep(archive, context_, slot.descent);
          archive.keep("minimum", slot.minimum);
          archive.require(!slot.descent || slot.minimum < minima_.size(), "minimum");
        });
      }
    });
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return first_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return minima_.empty() ? first_->minima() : minima_; }
  [[nodiscard]] double separation() const override { return first_->separation(); }

 private:
  struct Slot {
    std::optional<Strategy> descent;
    std::size_t minimum = 0;
  };

  std::unique_ptr<Optimizer> first_;
  Context& context_;
  const std::uint64_t reserve_;
  const Goal goal_;

  std::vector<Candidate> minima_;  ///< Best first when polishing began, and empty until then.
  std::size_t begun_ = 0;
  std::array<Slot, 8> slots_;
};

}  // namespace

std::uint64_t polishing_budget(std::uint64_t budget, Goal goal, std::size_t dimension) {
  // Enough to learn a narrow valley's shape and follow it.
  const std::uint64_t one_descent = 1000 * dimension + 100 * dimension * std::min(dimension, most_fully_covaried);
  return goal == Goal::peaks ? budget / 3 : std::min(budget / 5, one_descent);
}

std::unique_ptr<Optimizer> polish_after(std::unique_ptr<Optimizer> first, Context& context, std::uint64_t reserve,
                                        Goal goal) {
  return std::make_unique<Polish>(std::move(first), context, reserve, goal);
}

}  // namespace blastopt::detail
