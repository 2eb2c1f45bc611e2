// The Gravitational Search Algorithm (Rashedi, Nezamabadi-pour and Saryazdi, 2009) as an optimiser. Its schedule is in
// kernels/updates/gsa.hpp.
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

class Gsa final : public Optimizer {
 public:
  Gsa(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        agents_(settings.count("population")),
        update_{.agents = static_cast<std::uint32_t>(agents_),
                .generations = settings.count("generations"),
                .first_gravity = settings.number("gravity") * context.box.diagonal(),
                .alpha = settings.number("alpha")} {
    require_memory(24 * static_cast<double>(agents_) * static_cast<double>(context.box.dimension() + 16),
                   fmt::format("a population of {}", agents_));
    swarm_ = context.evaluator.engine().make_swarm(agents_);
  }

  bool ask(Batch& batch) override {
    if (update_.finished()) return false;
    if (!moves()) {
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
    ++update_.generation;
  }

  void serialize(Serializer& state) override {
    state.field("generation", update_.generation);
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

  std::optional<Lent> lend() override {
    if (!moves() || costs_.front() >= infeasible_cost) return std::nullopt;
    return Lent{.update = &update_,
                .batch = agents_,
                .costs = costs_,
                .numbers = ranking_,
                .swarm = swarm_.get(),
                .attractors = update_.everyone().attractors};
  }

 private:
  [[nodiscard]] bool moves() const { return !costs_.empty() && update_.moves(costs_.front()); }

  void scatter() {
    const Group uniform = Group::uniform(agents_, context_.keys.next());
    if (update_.generation > 0 || start_.empty()) return swarm_->place(uniform);
    std::vector<double> rows(agents_ * context_.box.dimension());
    context_.evaluator.write(uniform, rows);
    std::ranges::copy(start_, rows.begin());
    swarm_->place(Group::points(agents_, rows.data()));
  }

  bool move() {
    const Niche everyone = update_.everyone();
    const Move move{ranking_,         costs_, {&everyone, 1}, update_.gravity(portable_exp), context_.keys.next(),
                    GsaUpdate::repair};
    const std::size_t pulls = agents_ * everyone.attractors * context_.box.dimension();
    return context_.engine_for(pulls).move(*swarm_, move, context_.abandon);
  }

  Context& context_;
  const Start start_;
  const std::size_t agents_;

  GsaUpdate update_;
  std::unique_ptr<Swarm> swarm_;
  std::vector<std::uint32_t> ranking_;
  std::vector<double> costs_;  ///< In the order of the ranking.
};

}  // namespace

// The paper has 50 agents and an alpha of 20. A small budget gets fewer agents, so that they still have 200
// generations.
Algorithm gsa_algorithm() {
  return {.name = "gsa",
          .summary = "Gravitational Search Algorithm",
          .revision = 5,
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
