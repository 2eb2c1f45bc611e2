// K-means gravitational search (Golzari and others, 2018). docs/kgsa.md says how the paper is read, and its schedule
// and its elites are in kernels/updates/.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/algorithms/gravity/niching.hpp"
#include "host/algorithms/gravity/velocities.hpp"
#include "host/algorithms/registry.hpp"
#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "kernels/ranking.hpp"

namespace blastopt::detail {
namespace {

// Some settings leave no way to meet a rule, so each redraw gives up and keeps its last try.
constexpr int most_populations = 100;
constexpr int most_clusterings = 20;
constexpr int most_feasibility_draws = 100;

/// Agents end about this share of the range of costs short of their peaks.
constexpr double kgsa_tie = 1e-3;

double box_length(const Context& context, std::string_view kind) {
  if (kind == "diagonal") return context.box.diagonal();
  double widths = 0;
  for (std::size_t d = 0; d < context.box.dimension(); ++d) widths += context.box.width(d);
  return kind == "sum" ? widths : widths / static_cast<double>(context.box.dimension());
}

KgsaUpdate update_for(const Context& context, const Settings& settings) {
  using enum KgsaUpdate::Schedule;
  const std::string_view schedule = settings.choice("schedule");
  return {.agents = static_cast<std::uint32_t>(settings.count("population")),
          .clusters = static_cast<std::uint32_t>(settings.count("clusters")),
          .generations = settings.count("generations"),
          .period = settings.count("period"),
          .first_gravity = settings.number("gravity") * box_length(context, settings.choice("length")),
          .alpha = settings.number("alpha"),
          .schedule = schedule == "inner" ? inner : (schedule == "period" ? period : total),
          .attracting_share = settings.number("attractors"),
          .elite_share = settings.number("elite"),
          .injects_once = settings.choice("injection") == "once"};
}

class Kgsa final : public Optimizer {
 public:
  Kgsa(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        settings_(settings),
        dimension_(context.box.dimension()),
        agents_(settings.count("population")),
        clusters_(settings.count("clusters")),
        update_(update_for(context, settings)) {
    require_memory(56 * static_cast<double>(agents_ * (dimension_ + 16)), fmt::format("a population of {}", agents_));
    swarm_ = context.evaluator.engine().make_swarm(agents_);
    next_.resize(agents_ * dimension_);
  }

  bool ask(Batch& batch) override {
    if (update_.finished()) return false;
    if (!context_.keys.attempt([&] { return update_.moves() ? move() : restart(); })) return true;
    batch.groups.push_back(Group::points(agents_, next_.data()));
    batch.wants_every_cost = true;
    return true;
  }

  void tell(Outcome& outcome) override {
    std::vector<double> costs(outcome.costs().begin(), outcome.costs().end());
    if (update_.generation > 0) elitism().inject(update_, next_, costs);
    positions_ = next_;
    costs_ = std::move(costs);
    update_.end_generation();
    recluster_if_due();
  }

  void serialize(Serializer& state) override {
    state.field("generation", update_.generation);
    serialize_points(state, "positions", positions_, context_.box, agents_);
    serialize_costs(state, "costs", costs_);
    state.field("labels", labels_);
    const std::size_t expected = update_.generation == 0 ? 0 : agents_;
    state.require(costs_.size() == expected && positions_.size() == expected * dimension_ && labels_.size() >= expected,
                  "population");
    serialize_velocities(state, *swarm_, next_.size());
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return candidates_of(positions_, costs_); }

  [[nodiscard]] std::vector<Candidate> minima() const override {
    if (costs_.empty()) return {};
    const std::vector<Candidate> everyone = population();
    std::vector<Candidate> found;
    for (const std::size_t agent : elitism().elites(clusters_, 1 - kgsa_tie)) found.push_back(everyone[agent]);
    return found;
  }

  [[nodiscard]] double separation() const override { return settings_.number("separation"); }

  std::optional<Lent> lend() override {
    if (!update_.moves() || std::ranges::min(costs_) >= infeasible_cost) return std::nullopt;
    return Lent{.update = &update_,
                .batch = agents_,
                .generations = clusters_ > 1 ? 2 : UINT64_MAX,
                .points = positions_,
                .costs = costs_,
                .numbers = labels_,
                .swarm = swarm_.get(),
                .attractors = update_.attractors_among(update_.agents)};
  }

  void take_back() override { recluster_if_due(); }

 private:
  [[nodiscard]] Elitism elitism() const {
    return {context_.evaluator.engine().host_kernels(), rows(positions_), costs_, context_.abandon};
  }
  [[nodiscard]] Rows rows(const std::vector<double>& cells) const { return {cells, dimension_}; }
  std::span<double> next_agent(std::size_t agent) { return std::span(next_).subspan(agent * dimension_, dimension_); }

  Clustering cluster(const std::vector<double>& cells, RandomGenerator& random) const {
    const Seeding seeding = settings_.choice("seeding") == "random" ? Seeding::random : Seeding::spread;
    return k_means(context_.kernels(), rows(cells), clusters_, seeding, random, context_.abandon);
  }

  /// The outer loop: fresh agents at rest, drawn again until no cluster is unfit.
  bool restart() {
    RandomGenerator random(context_.keys.next());
    const std::size_t least = agents_ >= 2 * clusters_ ? 2 : 1;
    Clustering clustering;
    for (int draw = 0; draw < most_populations && clustering.smallest < least; ++draw) {
      draw_agents(random);
      clustering = cluster(next_, random);
      if (context_.abandon()) return false;
    }
    labels_ = std::move(clustering.labels);
    swarm_->set_velocities(std::vector<double>(next_.size()));
    return true;
  }

  void draw_agents(RandomGenerator& random) {
    const auto place = [&](std::size_t agent, std::size_t d, double share) {
      next_agent(agent)[d] = Range<Scalar<double>>{context_.box.lower[d], context_.box.upper[d]}.at(share).raw;
    };
    // A partition gives each agent a slice of its own along every axis.
    const bool partition = settings_.choice("initialisation") == "partition";
    std::vector<double> slices(agents_);
    std::iota(slices.begin(), slices.end(), 0);
    for (std::size_t d = 0; d < dimension_; ++d) {
      if (partition) random.choose<double>(slices, agents_);
      for (std::size_t agent = 0; agent < agents_; ++agent) {
        place(agent, d,
              partition ? (slices[agent] + random.uniform()) / static_cast<double>(agents_) : random.uniform());
      }
    }
    // The screen repairs the agents in any case. Drawing them again too would spend too many calls of costly
    // constraints.
    for (std::size_t agent = 0; agent < agents_ && !context_.problem.has_costly_constraints(); ++agent) {
      for (int draw = 1; !context_.admit(next_agent(agent)) && draw < most_feasibility_draws; ++draw) {
        for (std::size_t d = 0; d < dimension_; ++d) place(agent, d, random.uniform());
      }
    }
    if (update_.generation == 0) std::ranges::copy(start_, next_.begin());
  }

  /// The inner loop: each niche moves under its own gravity.
  bool move() {
    std::vector<std::uint32_t> ranking;
    rank(context_.kernels(), costs_, ranking);
    std::ranges::stable_sort(ranking, {}, [&](std::uint32_t agent) { return labels_[agent]; });
    std::vector<double> ranked_costs(agents_);
    std::ranges::transform(ranking, ranked_costs.begin(), [&](std::uint32_t agent) { return costs_[agent]; });
    std::vector<Niche> niches(agents_);
    niches.resize(update_.find_niches(ranking.data(), labels_.data(), niches.data()));

    swarm_->place(Group::points(agents_, positions_.data()));
    const Move move{ranking,           ranked_costs, niches, update_.gravity(portable_exp), context_.keys.next(),
                    KgsaUpdate::repair};
    const std::size_t pulls = agents_ * agents_ / clusters_ * dimension_;
    if (!context_.engine_for(pulls).move(*swarm_, move, context_.abandon)) return false;
    context_.evaluator.write(Group::agents(agents_, *swarm_), next_);

    // Reformation: an infeasible agent goes to where its niche's best was, if that was feasible.
    for (const Niche& niche : niches) {
      const std::uint32_t leader = ranking[niche.begin];
      for (const std::uint32_t agent : std::span(ranking).subspan(niche.begin, niche.size)) {
        if (!context_.admit(next_agent(agent)) && costs_[leader] < infeasible_cost) {
          std::ranges::copy(rows(positions_)[leader], next_agent(agent).begin());
        }
      }
    }
    return true;
  }

  void recluster_if_due() {
    if (!std::exchange(update_.clustering_due, false)) return;
    RandomGenerator random(context_.keys.next());
    Clustering clustering = cluster(positions_, random);
    for (int tries = 1; tries < most_clusterings && clustering.smallest == 0 && !context_.abandon(); ++tries) {
      clustering = cluster(positions_, random);
    }
    labels_ = std::move(clustering.labels);
  }

  Context& context_;
  const Start start_;
  const Settings& settings_;
  const std::size_t dimension_;
  const std::size_t agents_;
  const std::size_t clusters_;

  KgsaUpdate update_;
  std::unique_ptr<Swarm> swarm_;
  std::vector<double> positions_;
  std::vector<double> costs_;
  std::vector<std::uint32_t> labels_;
  std::vector<double> next_;  ///< The positions being evaluated.
};

void check_clusters(const Settings& settings) {
  if (settings.count("clusters") <= settings.count("population")) return;
  refuse("clusters is {}; it must not exceed the population of {}", settings.count("clusters"),
         settings.count("population"));
}

/// For peaks, five agents to a niche, which is about what the paper gives them.
double default_clusters(const Scope& scope) {
  return scope.goal == Goal::best ? 1 : std::floor(scope.settings.number("population") / 5);
}

/// Restarts find more peaks, but gravity becomes weak enough to settle on one only without them.
double default_period(const Scope& scope) {
  const double generations = scope.settings.number("generations");
  return scope.goal == Goal::best ? generations : std::max(15.0, std::ceil(generations / 8));
}

}  // namespace

Algorithm kgsa_algorithm() {
  return {
      .name = "kgsa",
      .summary = "K-means gravitational search; finds several optima in few dimensions",
      .revision = 5,
      .options = {{"population", "N, the number of agents", Rule::count(1, 1e5), "budget / 200, from 20 to 150",
                   [](const Scope& scope) { return std::clamp(std::floor(scope.budget / 200), 20.0, 150.0); }},
                  {"clusters", "K, at least the number of optima wanted", Rule::count(1, 1e5),
                   "1; for peaks, population / 5", default_clusters},
                  {"generations", "T, in all", Rule::count(1, 1e18), "what the budget allows", generations_in_budget},
                  {"period", "Tl, the generations from one restart to the next", Rule::count(1, 1e18),
                   "generations; for peaks, an eighth of that and at least 15", default_period},
                  {"initialisation", "how fresh agents are drawn", Rule::one_of({"partition", "uniform"}), "partition"},
                  {"gravity", "G0, as a share of the box's length", {0, 1e3}, "0.1"},
                  {"length", "the box's length: its diagonal, or the mean or the sum of its widths",
                   Rule::one_of({"diagonal", "mean", "sum"}), "diagonal"},
                  {"alpha", "gravity falls by exp(alpha) over its schedule", {0, 100}, "8"},
                  {"schedule", "generations since the restart over T, the same over Tl, or all so far over T",
                   Rule::one_of({"inner", "period", "total"}), "inner"},
                  {"attractors", "the share of a niche that exerts a force", {0, 1}, "0.7"},
                  {"elite", "agents this far from the worst to the best are all kept", {0, 1}, "0.8"},
                  {"injection", "whether an elite may take a place that another has just taken",
                   Rule::one_of({"nearest", "once"}), "nearest"},
                  {"seeding", "K-means starts from random agents, or spreads them as k-means++ does",
                   Rule::one_of({"random", "spread"}), "spread"},
                  {"separation", "optima closer than this are reported as one; the box is 2 wide", {0, 1e4}, "0.04"}},
      .batch_option = "population",
      .make = make_optimizer<Kgsa>,
      .tie = TieRule{kgsa_tie},
      .check = check_clusters};
}

}  // namespace blastopt::detail
