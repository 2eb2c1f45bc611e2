// The Gravitational Search Algorithm (Rashedi, Nezamabadi-pour and Saryazdi, 2009). Equation numbers are those of the
// KGSA paper (Golzari and others, 2018), which restates it.
#include <algorithm>
#include <cmath>

#include "host/algorithms/gravity/velocities.hpp"
#include "host/algorithms/registry.hpp"
#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"
#include "kernels/ranking.hpp"

namespace blastopt::detail {
namespace {

/// Kbest: the share of the agents that exert a force falls linearly from all of them to this.
constexpr double last_attracting_share = 0.02;

class Gsa final : public Optimizer {
 public:
  Gsa(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        agents_(settings.count("population")),
        generations_(settings.count("generations")),
        gravity_(settings.number("gravity") * context.box.diagonal()),
        alpha_(settings.number("alpha")) {
    require_memory(24 * static_cast<double>(agents_) * static_cast<double>(context.box.dimension() + 16),
                   fmt::format("a population of {}", agents_));
    swarm_ = context.evaluator.engine().make_swarm(agents_);
  }

  bool ask(Batch& batch) override {
    if (generation_ == generations_) return false;
    // Agents that know no finite cost would only gather where they are.
    if (costs_.empty() || costs_.front() == infinity) {
      scatter();
    } else if (!context_.keys.attempt([&] { return move(); })) {
      return true;
    }
    batch.groups.push_back(Group::agents(agents_, *swarm_));
    batch.wants_every_cost = true;
    return true;
  }

  void tell(Outcome& outcome) override {
    const std::span<const double> costs = outcome.costs();
    rank(context_.kernels(), costs, ranking_);
    costs_.clear();
    for (const std::uint32_t agent : ranking_) costs_.push_back(costs[agent]);
    ++generation_;
  }

  void serialize(Serializer& state) override {
    state.field("generation", generation_);
    state.field("ranking", ranking_);
    serialize_costs(state, "costs", costs_);
    state.require(costs_.size() == ranking_.size() && (costs_.empty() || costs_.size() == agents_), "costs");
    for (const std::uint32_t agent : ranking_) state.require(agent < agents_, "ranking");
    std::vector<double> rows(agents_ * context_.box.dimension());
    swarm_->get_positions(rows);
    state.field("positions", rows);
    state.require(rows.size() == agents_ * context_.box.dimension(), "positions");
    if (state.restoring()) swarm_->place(Group::points(agents_, rows.data()));
    serialize_velocities(state, *swarm_, rows.size());
  }

 private:
  void scatter() {
    const Group uniform = Group::uniform(agents_, context_.keys.next());
    if (generation_ > 0 || start_.empty()) return swarm_->place(uniform);
    std::vector<double> rows(agents_ * context_.box.dimension());
    context_.evaluator.write(uniform, rows);
    std::ranges::copy(start_, rows.begin());
    swarm_->place(Group::points(agents_, rows.data()));
  }

  bool move() {
    const double progress = static_cast<double>(generation_) / static_cast<double>(generations_);
    const double attractors = std::round(static_cast<double>(agents_) *
                                         (last_attracting_share + (1 - last_attracting_share) * (1 - progress)));
    const Niche everyone{0, static_cast<std::uint32_t>(agents_), static_cast<std::uint32_t>(std::max(1.0, attractors))};
    return swarm_->move({.ranking = ranking_,
                         .costs = costs_,
                         .niches = {&everyone, 1},
                         .gravity = gravity_ * portable_exp(-alpha_ * progress),  // Equation 10.
                         .key = context_.keys.next(),
                         .repair = Repair::redraw},
                        context_.abandon);
  }

  Context& context_;
  const Start start_;
  const std::size_t agents_;
  const std::size_t generations_;
  const double gravity_;
  const double alpha_;

  std::unique_ptr<Swarm> swarm_;
  std::vector<std::uint32_t> ranking_;
  std::vector<double> costs_;  ///< In the order of the ranking.
  std::size_t generation_ = 0;
};

}  // namespace

// The paper has 50 agents and an alpha of 20. A small budget gets fewer agents, so that they still have 200
// generations.
Algorithm gsa_algorithm() {
  return {.name = "gsa",
          .summary = "Gravitational Search Algorithm",
          .revision = 2,
          .options = {{"population", "the number of agents", Rule::count(1, 1e7), "budget / 200, from 10 to 50",
                       [](const Scope& scope) { return std::clamp(std::floor(scope.budget / 200), 10.0, 50.0); }},
                      {"generations", "the length of the schedule", Rule::count(1, 1e18), "what the budget allows",
                       generations_in_budget},
                      {"gravity", "G0, as a share of the box's diagonal", {0, 1e3}, "1"},
                      {"alpha", "gravity falls by a factor of exp(alpha) over the run", {0, 100}, "20"}},
          .batch_option = "population",
          .make = make_optimizer<Gsa>};
}

}  // namespace blastopt::detail
