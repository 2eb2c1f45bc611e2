// Shares the budget among the kinds of descent, by what each has found.
#include "host/algorithms/peaks/search.hpp"

#include <array>

#include "host/algorithms/peaks/descent.hpp"
#include "host/algorithms/peaks/survey.hpp"

namespace blastopt::detail {
namespace {

/// More would fill larger batches, but each would more often repeat the work of another.
constexpr std::size_t side_by_side = 3;

class PeakSearch final : public Optimizer {
 public:
  explicit PeakSearch(Context& context)
      : context_(context), atlas_(context), survey_(context), descents_(side_by_side, Descent(context, atlas_)) {
    require_memory_for(context, {.population = 5 * side_by_side * default_population(context.free.size())});
  }

  bool ask(Batch& batch) override {
    // Near the end of the budget, fewer set out, so that they can finish.
    const std::uint64_t affordable = 1 + context_.standing.evaluations_left / (400 * context_.free.size());
    for (Descent& descent : descents_) {
      const auto live = static_cast<std::size_t>(std::ranges::count(descents_, false, &Descent::idle));
      if (descent.idle() && live < affordable) start(descent);
    }
    if (survey_.busy()) survey_.ask(batch);
    ask_all(context_, batch, descents_, [&](Descent& descent) { return descent.ask(batch); });
    return true;
  }

  void tell(Outcome& outcome) override {
    std::span<const double> costs = outcome.costs();
    if (survey_.busy()) {
      survey_.tell(costs, atlas_);
      const auto spent = static_cast<double>(outcome.costs().size() - costs.size());
      account(Kind::seed).spent += spent;
      seeds_allowance_ += spent;
    }
    for (Descent& descent : descents_) {
      if (descent.idle()) continue;
      const std::size_t before = costs.size();
      const bool found = descent.tell(costs);
      const auto spent = static_cast<double>(before - costs.size());
      account(descent.kind()).spent += spent;
      account(descent.kind()).found += found ? 1 : 0;
      if (descent.kind() == Kind::seed) seeds_waste_ = found ? 0 : seeds_waste_ + spent;
    }
  }

  void keep(Archive& archive) override {
    archive.within("atlas", [&] { atlas_.keep(archive); });
    archive.within("survey", [&] { survey_.keep(archive); });
    for (std::size_t k = 0; k < descents_.size(); ++k)
      archive.within("descent " + std::to_string(k), [&] { descents_[k].keep(archive); });
    archive.keep_same_size("accounts", accounts_);
    archive.keep("seeds' allowance", seeds_allowance_);
    archive.keep("seeds' waste", seeds_waste_);
  }

  [[nodiscard]] std::vector<Candidate> minima() const override {
    // The best point is listed in any case. On a level top it may have been found too late to replace its basin's
    // entry.
    const auto settled = [&](std::size_t entry) { return atlas_.ending(entry) >= Ending::settled; };
    const Candidate best = context_.best();
    const std::vector<std::uint32_t> nearest =
        best.x.empty() ? std::vector<std::uint32_t>{} : atlas_.nearest(best.x, 1, settled);
    const bool doubled = !nearest.empty() && atlas_.are_kin(atlas_[nearest[0]], best) &&
                         atlas_[nearest[0]].cost <= best.cost + 16 * context_.noise_at(best.cost);
    return atlas_.points([&](std::size_t entry) { return settled(entry) && !(doubled && entry == nearest[0]); });
  }

  [[nodiscard]] double separation() const override { return least_separation; }

 private:
  struct Account {
    double spent = 0;
    double found = 0;
  };

  Account& account(Kind kind) { return accounts_[static_cast<std::size_t>(kind)]; }

  /// What a kind has spent, or is about to, for each share of the budget that it is due.
  double load_of(Kind kind) {
    const auto variables = static_cast<double>(context_.free.size());
    // Samples come first. They show the basins of a few variables, and next to nothing of many.
    double spent = account(kind).spent + (kind == Kind::seed ? 0 : 1000 * variables);
    for (const Descent& descent : descents_) spent += !descent.idle() && descent.kind() == kind ? 100 * variables : 0;
    const double shares = kind == Kind::seed ? 9 / (variables * variables) : kind == Kind::scout ? 1 : 2;
    return spent / shares / (1 + account(kind).found / 10);
  }

  /// The best point may come from a probe or a scout, and then no descent has had it yet.
  [[nodiscard]] bool best_is_unclaimed() const {
    const Candidate best = context_.best();
    if (best.x.empty() || survey_.busy()) return false;
    const auto holds = [&](const Descent& descent) { return !descent.idle() && descent.here().x == best.x; };
    if (std::ranges::any_of(descents_, holds)) return false;
    for (std::size_t entry = 0; entry < atlas_.size(); ++entry) {
      if (atlas_.ending(entry) != Ending::scouted &&
          context_.scaled_distance(atlas_[entry].x, best.x) <= least_separation)
        return false;
    }
    return !survey_.has_seed() || survey_.next_seed().x != best.x;
  }

  /// Finding optima comes before their last digits, which wait until those of all would be a tenth of the work.
  std::optional<std::size_t> next_to_finish() {
    double allowance = -account(Kind::finish).spent;
    for (const Account& each : accounts_) allowance += each.spent / 10;
    std::optional<std::size_t> next;
    for (std::size_t entry = 0; entry < atlas_.size() && allowance > 0; ++entry) {
      if (atlas_.ending(entry) != Ending::settled || !atlas_.is_optimum(entry)) continue;
      allowance -= 200 * static_cast<double>(context_.free.size());
      next = entry;
    }
    return allowance > 0 ? next : std::nullopt;
  }

  void start(Descent& descent) {
    if (best_is_unclaimed()) return descent.start_seed({context_.best(), 0.01});
    if (const std::optional<std::size_t> entry = next_to_finish()) return descent.start_finish(*entry);
    const double sampling = load_of(Kind::seed);
    const double scouting = load_of(Kind::scout);
    if (load_of(Kind::hop) < std::min(sampling, scouting)) {
      std::vector<Candidate> taken = atlas_.optima();
      for (const Descent& other : descents_) {
        if (!other.idle() && other.kind() != Kind::scout) taken.push_back(other.here());
      }
      if (const std::optional<std::size_t> entry = atlas_.most_promising(taken)) return descent.start_hop(*entry);
    }
    if (scouting < sampling) return descent.start_scout();
    if (survey_.busy()) return;
    // Once its seeds have wasted as much as a survey cost, a larger one will give better.
    if (survey_.has_seed() && seeds_waste_ <= seeds_allowance_ + 1000 * static_cast<double>(context_.free.size()))
      return descent.start_seed(survey_.take_seed());
    // Surveys have the larger batches, and would spend the budget while the last seeds were still descending.
    const auto is_seed = [](const Descent& other) { return !other.idle() && other.kind() == Kind::seed; };
    if (std::ranges::any_of(descents_, is_seed)) return;
    survey_.begin(atlas_.optima());
    seeds_allowance_ = seeds_waste_ = 0;
  }

  Context& context_;
  Atlas atlas_;
  Survey survey_;
  std::vector<Descent> descents_;
  std::vector<Account> accounts_ = std::vector<Account>(4);  ///< For each kind.
  double seeds_allowance_ = 0;
  double seeds_waste_ = 0;  ///< Evaluations since a seed last led to a new optimum.
};

}  // namespace

std::unique_ptr<Optimizer> make_peak_search(Context& context) { return std::make_unique<PeakSearch>(context); }

}  // namespace blastopt::detail
