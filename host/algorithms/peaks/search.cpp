#include "host/algorithms/peaks/search.hpp"

#include "host/algorithms/peaks/basin_search.hpp"
#include "host/algorithms/peaks/clustering.hpp"
#include "host/algorithms/peaks/tuning.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// Shares the budget among the roles of basin search, by what each has found.
class PeakSearch final : public Optimizer {
 public:
  PeakSearch(Context& context, std::size_t batch, Start start)
      : context_(context),
        to_fill_a_batch_(divide_up(batches_filled * batch, default_population(context.box.free.size()))),
        archive_(context),
        clustering_(context, start),
        searches_(std::max(side_by_side, to_fill_a_batch_),
                  BasinSearch(context, archive_, batch > 1 ? default_population(context.box.free.size()) : 1)) {
    const auto populations_at_once = static_cast<std::size_t>(most_hop_population) * searches_.size();
    require_memory_for(context, {.population = populations_at_once * default_population(context.box.free.size())});
  }

  bool ask(Batch& batch) override {
    const std::uint64_t affordable =
        1 + context_.standing.evaluations_left() / (evaluations_to_afford_a_search * context_.box.free.size());
    const std::uint64_t most_live = std::max<std::uint64_t>(affordable, to_fill_a_batch_);
    auto live = static_cast<std::size_t>(std::ranges::count(searches_, false, &BasinSearch::idle));
    for (BasinSearch& search : searches_) {
      if (!search.idle() || live >= most_live) continue;
      give_role(search);
      live += search.idle() ? 0 : 1;
    }
    if (clustering_.busy()) clustering_.ask(batch);
    ask_all(context_, batch, searches_, [&](BasinSearch& search) { return search.ask(batch); });
    return true;
  }

  void tell(Outcome& outcome) override {
    std::span<const double> costs = outcome.costs();
    if (clustering_.busy()) {
      clustering_.tell(costs, archive_);
      const auto spent = static_cast<double>(outcome.costs().size() - costs.size());
      account(Role::cluster).spent += spent;
      clustering_cost_ += spent;
    }
    for (BasinSearch& search : searches_) {
      if (search.idle()) continue;
      const std::size_t before = costs.size();
      const bool found = search.tell(costs);
      const auto spent = static_cast<double>(before - costs.size());
      account(search.role()).spent += spent;
      account(search.role()).found += found ? 1 : 0;
      if (search.role() == Role::cluster) leaders_waste_ = found ? 0 : leaders_waste_ + spent;
      if (search.role() == Role::neighbour && search.idle()) adapt_distance(search.came_back());
    }
  }

  void serialize(Serializer& state) override {
    state.within("archive", [&] { archive_.serialize(state); });
    state.within("clustering", [&] { clustering_.serialize(state); });
    for (std::size_t k = 0; k < searches_.size(); ++k)
      state.within("search " + std::to_string(k), [&] { searches_[k].serialize(state); });
    for (std::size_t k = 0; k < accounts_.size(); ++k) {
      state.optional_field(fmt::format("{} spent", role_names.at(k)), accounts_.at(k).spent);
      state.optional_field(fmt::format("{} found", role_names.at(k)), accounts_.at(k).found);
    }
    state.field("clustering cost", clustering_cost_);
    state.field("leaders' waste", leaders_waste_);
    state.optional_field("distance beside", distance_beside_);
  }

  [[nodiscard]] std::vector<Candidate> minima() const override {
    // The best point is listed in any case. On a level floor it may have been found too late to replace its basin's
    // entry, which is then left out. Two points on one floor may differ by several times the noise of one.
    constexpr double noises_on_one_floor = 16;
    const auto settled = [&](std::size_t entry) { return archive_.ending(entry) >= Ending::settled; };
    const Candidate best = context_.standing.best.candidate();
    const std::vector<std::uint32_t> nearest =
        best.x.empty() ? std::vector<std::uint32_t>{} : archive_.nearest(best.x, 1, settled);
    const bool doubled =
        !nearest.empty() && archive_.are_close(archive_[nearest[0]], best) &&
        archive_[nearest[0]].cost <= best.cost + noises_on_one_floor * context_.standing.noise_at(best.cost);
    return archive_.points([&](std::size_t entry) { return settled(entry) && !(doubled && entry == nearest[0]); });
  }

  [[nodiscard]] double separation() const override { return least_separation; }

 private:
  struct Account {
    double spent = 0;  ///< Evaluations.
    double found = 0;  ///< Optima.
  };

  Account& account(Role role) { return accounts_.at(static_cast<std::size_t>(role)); }
  [[nodiscard]] double variables() const { return static_cast<double>(context_.box.free.size()); }

  /// What a role has spent, or is about to, for each share of the budget that it is due. The lowest goes next.
  double load_of(Role role) {
    double spent = account(role).spent;
    for (const BasinSearch& search : searches_)
      spent += search.busy_as(role) ? evaluations_charged_in_advance * variables() : 0;
    const double found = account(role).found;
    if (is_for_smooth_ground(role))
      return (spent - (first_allowance + found * allowance_for_an_optimum) * variables()) / dropping_share;
    if (role != Role::cluster) spent += clustering_head_start * variables();
    const double share = role == Role::cluster ? clustering_share / (variables() * variables())
                         : role == Role::scout ? scouting_share
                                               : hopping_share;
    return spent / share / (1 + found / optima_to_double_a_share);
  }

  void adapt_distance(bool came_back) {
    distance_beside_ =
        std::clamp(came_back ? distance_beside_ * distance_growth : distance_beside_ / distance_shrinkage,
                   shortest_distance_beside, longest_distance_beside);
  }

  /// Returns false if there is no optimum yet.
  bool start_beside_an_optimum(BasinSearch& search) {
    std::vector<std::size_t> optima;
    for (std::size_t entry = 0; entry < archive_.size(); ++entry) {
      if (archive_.is_optimum(entry)) optima.push_back(entry);
    }
    if (optima.empty()) return false;
    RandomGenerator random(context_.keys.next());
    const double log_range = portable_log(shortest_distance_beside / distance_beside_);
    const double closer = random.uniform() < closer_look_chance ? portable_exp(log_range * random.uniform()) : 1;
    search.start_beside(optima[random.below(optima.size())], closer * distance_beside_);
    return true;
  }

  /// The best point may come from a probe or a scout, and then no descent has had it yet.
  [[nodiscard]] bool best_is_unclaimed() const {
    const Candidate best = context_.standing.best.candidate();
    if (best.x.empty() || clustering_.busy()) return false;
    const auto holds = [&](const BasinSearch& search) { return !search.idle() && search.here().x == best.x; };
    if (std::ranges::any_of(searches_, holds)) return false;
    const auto descended = [&](std::size_t entry) { return archive_.ending(entry) != Ending::scouted; };
    if (!archive_.nearest(best.x, 1, descended, least_separation).empty()) return false;
    return !clustering_.has_leader() || clustering_.next_leader().x != best.x;
  }

  /// An optimum that lacks its last digits, if all such can now be afforded.
  std::optional<std::size_t> next_to_finish() {
    double allowance = -account(Role::finish).spent;
    for (const Account& each : accounts_) allowance += each.spent / one_finishing_in;
    std::optional<std::size_t> next;
    for (std::size_t entry = 0; entry < archive_.size() && allowance > 0; ++entry) {
      if (archive_.ending(entry) != Ending::settled || !archive_.is_optimum(entry)) continue;
      allowance -= evaluations_for_a_finish * variables();
      next = entry;
    }
    return allowance > 0 ? next : std::nullopt;
  }

  /// It stays idle if what is due is clustering.
  void give_role(BasinSearch& search) {
    if (best_is_unclaimed())
      return search.start_in_cluster({context_.standing.best.candidate(), step_from_a_chance_find});
    if (const std::optional<std::size_t> entry = next_to_finish()) return search.start_finish(*entry);
    const double clustering = load_of(Role::cluster);
    const double scouting = load_of(Role::scout);
    if (LocalDescent::ends_by_derivatives(context_)) {
      const double others = clustering_.has_begun() ? std::min(clustering, scouting) : -infinity;
      if (load_of(Role::neighbour) < std::min(others, load_of(Role::drop)) && start_beside_an_optimum(search)) return;
      if (load_of(Role::drop) < others) return search.start_drop();
    }
    if (load_of(Role::hop) < std::min(clustering, scouting)) {
      std::vector<Candidate> taken;
      for (const BasinSearch& other : searches_) {
        if (!other.idle() && other.role() != Role::scout) taken.push_back(other.here());
      }
      if (const std::optional<std::size_t> entry = archive_.most_promising(taken)) return search.start_hop(*entry);
    }
    if (scouting < clustering) return search.start_scout();
    if (clustering_.busy()) return;
    // Once the leaders have wasted as much as their clustering cost, a larger sample will give better ones.
    if (clustering_.has_leader() && leaders_waste_ <= clustering_cost_ + clustering_head_start * variables())
      return search.start_in_cluster(clustering_.take_leader());
    // Clustering has the larger batches, and would spend the budget while the last leaders were still descending.
    if (std::ranges::any_of(searches_, [](const BasinSearch& other) { return other.busy_as(Role::cluster); })) return;
    clustering_.begin(archive_.optima());
    clustering_cost_ = leaders_waste_ = 0;
  }

  Context& context_;
  const std::size_t to_fill_a_batch_;  ///< Basin searches.
  Archive archive_;
  HillValleyClustering clustering_;
  std::vector<BasinSearch> searches_;
  std::array<Account, role_names.size()> accounts_{};
  double clustering_cost_ = 0;  ///< The evaluations of the latest sample and its tests.
  double distance_beside_ = shortest_distance_beside;
  double leaders_waste_ = 0;  ///< The evaluations since a leader last led to a new optimum.
};

}  // namespace

std::unique_ptr<Optimizer> make_peak_search(Context& context, std::size_t batch, Start start) {
  return std::make_unique<PeakSearch>(context, batch, start);
}

}  // namespace blastopt::detail
