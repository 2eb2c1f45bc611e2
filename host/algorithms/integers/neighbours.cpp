#include "host/algorithms/integers/neighbours.hpp"

#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// After each move there is this chance of another. Most go the other way, and so make a swap.
constexpr double chance_of_another_move = 0.4;
constexpr double chance_of_turning = 0.8;
/// The other moves are log-uniform in length, up to the whole range.
constexpr double chance_of_a_unit_move = 0.7;
/// Two variables trade their values, as suits an ordering.
constexpr double chance_of_an_exchange = 0.1;
/// In a mixed problem the continuous variables may be the better ones to restore the constraints.
constexpr double chance_of_a_chain_if_mixed = 0.5;
constexpr int tries_to_meet_constraints = 3;

class Mover {
 public:
  Mover(const std::vector<IntegerVariable>& integers, const WholeMoves& moves, Key key)
      : integers_(integers), moves_(moves), random_(key) {}

  void disturb(WholeMoves::Chain& chain) {
    for (double& leaning : chain.leanings) leaning = random_.uniform() - 0.5;
    if (random_.uniform() < chance_of_an_exchange && exchange(chain)) return;
    double direction = random_.below(2) == 0 ? 1 : -1;
    if (!step(chain, direction)) step(chain, direction = -direction);
    while (random_.uniform() < chance_of_another_move) step(chain, direction *= chance(chance_of_turning) ? -1 : 1);
  }

  bool chance(double probability) { return random_.uniform() < probability; }

 private:
  bool exchange(WholeMoves::Chain& chain) {
    const std::size_t a = random_.below(integers_.size());
    const std::size_t b = random_.below(integers_.size());
    const double difference = chain.x[integers_[b].index] - chain.x[integers_[a].index];
    if (difference == 0) return false;
    moves_.move(chain, a, difference);
    moves_.move(chain, b, -difference);
    return true;
  }

  /// Moves one of the variables that can go that way. Returns false if none can.
  bool step(WholeMoves::Chain& chain, double direction) {
    const auto room_of = [&](std::size_t k) {
      const auto [d, range] = integers_[k];
      return std::isnan(chain.leanings[k]) ? 0 : direction > 0 ? range.upper - chain.x[d] : chain.x[d] - range.lower;
    };
    able_.clear();
    for (std::size_t k = 0; k < integers_.size(); ++k) {
      if (room_of(k) > 0) able_.push_back(k);
    }
    if (able_.empty()) return false;
    const std::size_t k = able_[random_.below(able_.size())];
    const bool by_one = room_of(k) == 1 || random_.uniform() < chance_of_a_unit_move;
    moves_.move(chain, k,
                direction * (by_one ? 1 : std::floor(portable_exp(random_.uniform() * portable_log(room_of(k) + 1)))));
    return true;
  }

  const std::vector<IntegerVariable>& integers_;
  const WholeMoves& moves_;
  RandomGenerator random_;
  std::vector<std::size_t> able_;
};

}  // namespace

bool has_free_integers(const Context& context) {
  return std::ranges::any_of(context.problem.integers,
                             [](const IntegerVariable& integer) { return integer.range.lower < integer.range.upper; });
}

double share_of_choices(const Context& context) {
  constexpr double most_values_of_a_choice = 12;
  const auto choices = std::ranges::count_if(context.problem.integers, [&](const IntegerVariable& integer) {
    const double values = integer.range.upper - integer.range.lower + 1;
    return values > 1 && (values <= most_values_of_a_choice || context.problem.has_own_constraints());
  });
  return choices == 0 ? 0 : static_cast<double>(choices) / static_cast<double>(context.box.free.size());
}

std::vector<double> whole_neighbours(Context& context, std::span<const double> centre, std::size_t count,
                                     const ReturnedModel& returned) {
  Feasibility& feasibility = context.screen->feasibility();
  WholeMoves::Chain from{context.scales.to_user(centre), {}, std::vector<double>(context.problem.integers.size())};
  feasibility.round(from.x);
  from.values = feasibility.constraints().values_at(from.x);
  std::vector<double> slopes = feasibility.slopes_at(from.x, from.values);
  if (!returned.values.empty()) slopes.resize(from.values.size() * from.x.size());
  from.values.insert(from.values.end(), returned.values.begin(), returned.values.end());
  slopes.insert(slopes.end(), returned.slopes.begin(), returned.slopes.end());
  const WholeMoves moves(context.problem, feasibility.constraints(), slopes);
  Mover mover(context.problem.integers, moves, context.keys.next());
  std::vector<double> rows;
  WholeMoves::Chain chain;
  for (std::size_t k = 0; k < count; ++k) {
    const bool chained = feasibility.continuous().empty() || mover.chance(chance_of_a_chain_if_mixed);
    for (int tries = 0; tries < tries_to_meet_constraints; ++tries) {
      mover.disturb(chain = from);
      if (!chained || moves.complete(chain)) break;
    }
    rows.insert(rows.end(), centre.begin(), centre.end());
    for (const auto& [d, range] : context.problem.integers)
      rows[k * centre.size() + d] = context.scales.to_search(d, chain.x[d]);
  }
  return rows;
}

}  // namespace blastopt::detail
