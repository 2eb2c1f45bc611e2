// A particle swarm as an optimiser. Its rules are in kernels/updates/particle_swarm.hpp.
#include "host/algorithms/baselines/population.hpp"
#include "host/algorithms/registry.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

class ParticleSwarm final : public Optimizer {
 public:
  ParticleSwarm(Context& context, const Settings& settings, Start start)
      : context_(context),
        population_(context, start, settings.count("population")),
        velocities_(population_.size(), context.box.dimension()),
        update_{settings.number("inertia"), settings.number("cognitive"), settings.number("social"),
                settings.number("speed")} {}

  bool ask(Batch& batch) override {
    if (population_.is_lost()) {
      population_.scatter();
      draw_velocities();
    } else {
      context_.kernels().fly(population_.next_generation(), update_, population_.best().index, velocities_[0]);
    }
    population_.ask(batch);
    return true;
  }

  void tell(Outcome& outcome) override { population_.keep_better(outcome.costs()); }

  void serialize(Serializer& state) override {
    population_.serialize(state, population_.size());
    if (population_.is_lost()) return;
    serialize_rows(state, "positions", positions(), context_.box);
    std::vector<double> stored(velocities().begin(), velocities().end());
    state.sized_field("velocities", stored);
    state.require(std::ranges::all_of(stored, [](double v) { return std::isfinite(v); }), "velocities");
    std::ranges::copy(stored, velocities().begin());
  }

  std::optional<Lent> lend() override {
    std::optional<Lent> lent = population_.lend(&update_);
    if (lent) std::tie(lent->trials, lent->trial_velocities) = std::pair(positions(), velocities());
    return lent;
  }

 private:
  std::span<double> positions() { return population_.trials.rows(0, population_.size()); }
  std::span<double> velocities() { return velocities_.rows(0, population_.size()); }

  /// Uniform up to the top speed.
  void draw_velocities() {
    RandomGenerator random(context_.keys.next());
    for (std::size_t particle = 0; particle < population_.size(); ++particle) {
      for (std::size_t d = 0; d < context_.box.dimension(); ++d)
        velocities_[particle][d] = (2 * random.uniform() - 1) * update_.top_speed * context_.box.width(d);
    }
  }

  Context& context_;
  Population population_;
  MemberRows velocities_;
  PsoUpdate update_;
};

}  // namespace

// The weights are those of Clerc and Kennedy's constriction (2002), 0.7298 and 0.7298 x 2.05.
Algorithm pso_algorithm() {
  return {.name = "pso",
          .summary = "Particle swarm optimisation, with a global best",
          .revision = 3,
          .options = {{"population", "the number of particles", Rule::count(1, 1e8), "40"},
                      {"inertia", "the share of its velocity that a particle keeps", {0, 2}, "0.7298"},
                      {"cognitive", "the pull towards a particle's own best point", {0, 10}, "1.49618"},
                      {"social", "the pull towards the swarm's best point", {0, 10}, "1.49618"},
                      {"speed", "the longest move of a coordinate, in box widths", {1e-12, 1}, "0.5"}},
          .batch_option = "population",
          .make = make_optimizer<ParticleSwarm>};
}

}  // namespace blastopt::detail
