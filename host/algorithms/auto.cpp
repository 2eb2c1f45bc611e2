// The default. For the best point it divides the budget between CMA-ES and GEM, by which of them has found the better
// one, and polishes what GEM finds.
#include "host/algorithms/peaks/search.hpp"
#include "host/algorithms/polish.hpp"
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

/// Beyond this many variables CMA-ES hardly moves within any budget that there is time for.
constexpr std::size_t most_for_cmaes = 2000;

/// An algorithm with its defaults for a budget.
std::unique_ptr<Optimizer> start(std::string_view name, Context& context, std::uint64_t budget) {
  const Algorithm& algorithm = algorithm_for(name);
  const Landscape box{context.lower, context.upper};
  return algorithm.make(context, Settings(name, algorithm.options, {}, box, budget, Goal::best));
}

class Portfolio final : public Optimizer {
 public:
  explicit Portfolio(Context& context)
      : context_(context),
        few_variables_(context.free.size() <= most_fully_covaried),
        reserve_(std::min(left() / 3, 150 * context.free.size())),
        schedule_(std::min(left() - reserve_, few_variables_ ? 1000 * context.free.size() : left())),
        cmaes_(start("cmaes", context, left())),
        gem_(start("gem", context, schedule_)) {}

  bool ask(Batch& batch) override {
    left_before_ = left();
    if (gem_leads_ && left() <= reserve_) begin_polish();
    if (polish_) {
      polish_->ask(batch);
    } else if (!gems_turn(left())) {
      cmaes_->ask(batch);
    } else if (!gem_->ask(batch)) {
      // GEM builds on its own success, and otherwise starts afresh.
      gem_defends_ = gem_leads_;
      context_.start = gem_leads_ ? context_.best().x : std::vector<double>{};
      if (gem_leads_) begin_polish();
      gem_ = start("gem", context_, schedule_);
    }
    return true;
  }

  void tell(Outcome& outcome) override {
    const bool improved = outcome.best_cost() < std::exchange(best_cost_, context_.standing.best_cost);
    if (polish_) {
      polish_->tell(outcome.costs());
      if (polish_->converged() || polish_->stuck()) polish_.reset();
      return;
    }
    const bool gems = gems_turn(left_before_);
    (gems ? gem_ : cmaes_)->tell(outcome);
    if (improved) gem_leads_ = gems;
    if (improved && !gems) gem_defends_ = false;
    const auto spent = static_cast<double>(left_before_ - left());
    cmaes_spent_ += gems ? 0 : spent;
    gems_credit_ += spent * (gems_share() - (gems ? 1 : 0));
  }

  void keep(Archive& archive) override {
    archive.within("cmaes", [&] { cmaes_->keep(archive); });
    archive.within("gem", [&] { gem_->keep(archive); });
    archive.within("polish", [&] { Strategy::keep(archive, context_, polish_); });
    archive.keep("cmaes spent", cmaes_spent_);
    archive.keep("credit", gems_credit_);
    archive.keep("gem leads", gem_leads_);
    archive.keep("gem defends", gem_defends_);
    best_cost_ = context_.standing.best_cost;
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return gem_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return {}; }

 private:
  [[nodiscard]] std::uint64_t left() const { return context_.standing.evaluations_left; }
  [[nodiscard]] bool gems_turn(std::uint64_t evaluations_left) const {
    return gems_credit_ > 0 && evaluations_left > reserve_;
  }

  [[nodiscard]] double gems_share() const {
    if (!gem_leads_) return gem_defends_ ? 0.7 : 0.1;
    // CMA-ES is slow off the mark, so it is not judged until it has had time to learn its steps.
    if (cmaes_spent_ < 100 * static_cast<double>(context_.free.size())) return 0.3;
    return few_variables_ ? 0.85 : 0.99;
  }

  void begin_polish() {
    polish_.emplace(context_, polishing(context_.best(), Goal::best));
    gem_leads_ = false;
  }

  Context& context_;
  const bool few_variables_;
  const std::uint64_t reserve_;   ///< The last evaluations, which go to polishing or to CMA-ES.
  const std::uint64_t schedule_;  ///< The evaluations in one run of GEM.

  std::unique_ptr<Optimizer> cmaes_;
  std::unique_ptr<Optimizer> gem_;
  std::optional<Strategy> polish_;
  double cmaes_spent_ = 0;
  double gems_credit_ = 0;    ///< The evaluations by which it is short of its share.
  bool gem_leads_ = false;    ///< Whether the best point is GEM's, and not yet polished.
  bool gem_defends_ = false;  ///< Whether it was, and GEM is trying once more from there.
  double best_cost_ = infinity;
  std::uint64_t left_before_ = 0;
};

std::unique_ptr<Optimizer> make_auto(Context& context, const Settings& settings) {
  if (settings.goal() == Goal::peaks) return make_peak_search(context);
  if (settings.variables() > most_for_cmaes) return start("gem", context, context.standing.evaluations_left);
  return std::make_unique<Portfolio>(context);
}

}  // namespace

Algorithm auto_algorithm() {
  return {.name = "auto",
          .summary = "the default: CMA-ES and GEM by their progress, or for peaks a descent into each basin",
          .options = {},
          .batch_option = {},
          .make = make_auto,
          .tie = 1e-8,
          .widest_tie = 1e-4,
          .polishes = true};
}

}  // namespace blastopt::detail
