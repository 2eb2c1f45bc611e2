// A population that evolves as in SHADE (Tanabe and Fukunaga, 2013): by current-to-pbest/1 with an archive of beaten
// members, and with an F and a CR that follow their successes. `lshade` and `auto` each put a schedule around it.
#pragma once

#include "host/algorithms/baselines/success_history.hpp"
#include "host/support/random.hpp"
#include "kernels/ranking.hpp"

namespace blastopt::detail {

class Shade {
 public:
  /// It never has more members than at first. `archive_rate` is the size of the archive, for each member.
  Shade(Context& context, Start start, std::size_t size, double archive_rate, SuccessHistory memory)
      : population(context, start, size, room_for(archive_rate, size)),
        history(std::move(memory)),
        context_(context),
        first_size_(static_cast<std::uint32_t>(size)),
        archive_rate_(archive_rate) {}

  /// The best `pbest_share` of the members guide the others. adjust(mating, choices) has the last word on each mating,
  /// and two choices left.
  template <class Adjust>
  void ask(Batch& batch, double pbest_share, StrayRule stray_rule, const Adjust& adjust) {
    if (population.is_lost()) {
      population.scatter();
    } else {
      make_trials(pbest_share, stray_rule, adjust);
    }
    population.ask(batch);
  }

  /// weight_of(member) is how much a trial that has beaten its member teaches the history.
  template <class WeightOf>
  void tell(std::span<const double> costs, const WeightOf& weight_of) {
    if (!population.is_lost()) learn_from(costs, weight_of);
    population.keep_better(costs);
  }

  /// Drops the worst members, and a random part of the archive.
  void shrink(std::size_t size) {
    if (size >= population.size()) return;
    put_least_first(context_.kernels(), population.costs, size, ranking_);
    population.shrink(ranking_, size);
    RandomGenerator random(context_.keys.next());
    for (; archived_ > archive_room(); --archived_) {
      const std::size_t place = random.below(archived_);
      if (place + 1 < archived_)
        population.members.set(first_size_ + place, population.members[first_size_ + archived_ - 1]);
    }
  }

  /// Leaves so many members without costs, and no archive.
  void clear(std::size_t size) {
    population.costs.assign(std::min<std::size_t>(size, first_size_), infinity);
    archived_ = 0;
  }

  void serialize(Serializer& state) {
    population.serialize(state, fewest_to_mate);
    history.serialize(state);
    state.field("archived", archived_);
    state.require(archived_ <= archive_room(), "archive");
    serialize_rows(state, "archive", population.members.rows(first_size_, archived_), context_.box);
  }

  Population population;
  SuccessHistory history;

 private:
  static std::uint32_t room_for(double archive_rate, std::size_t size) {
    return static_cast<std::uint32_t>(std::round(archive_rate * static_cast<double>(size)));
  }
  [[nodiscard]] std::uint32_t archive_room() const { return room_for(archive_rate_, population.size()); }

  template <class Adjust>
  void make_trials(double pbest_share, StrayRule stray_rule, const Adjust& adjust) {
    const std::uint32_t size = population.size();
    const auto leaders = std::max(static_cast<std::uint32_t>(std::round(pbest_share * size)), 2U);
    const auto dimension = static_cast<std::uint32_t>(context_.box.dimension());
    put_least_first(context_.kernels(), population.costs, leaders, ranking_);
    const std::uint32_t room = archive_room();
    displaced_.resize(size);
    NormalStream normals(context_.kernels(), context_.keys.next());
    breed(context_, population.next_generation(), stray_rule, matings_,
          [&](std::uint32_t member, DrawnChoices choices) {
            const std::uint32_t other = choices.below(size - 1);
            const std::uint32_t minus = skipping(member, skipping(other, choices.below(size + archived_ - 2)));
            Mating mating{.base = member,
                          .guide = ranking_[choices.below(leaders)],
                          .plus = skipping(member, other),
                          .minus = minus < size ? minus : minus - size + first_size_,
                          .forced = choices.below(dimension)};
            history.draw(mating, choices, normals);
            displaced_[member] = choices.below(room);
            adjust(mating, choices);
            return mating;
          });
  }

  /// A member that is beaten goes to the archive, over a random one if that is full.
  template <class WeightOf>
  void learn_from(std::span<const double> costs, const WeightOf& weight_of) {
    const std::uint32_t room = archive_room();
    for (std::size_t member = 0; member < costs.size(); ++member) {
      if (costs[member] >= population.costs[member]) continue;
      // A first feasible point has no gain to weigh.
      if (population.costs[member] < incomparable_to(costs[member])) history.note(matings_[member], weight_of(member));
      if (room == 0) continue;
      const std::size_t place = archived_ < room ? archived_++ : displaced_[member];
      population.members.set(first_size_ + place, population.members[member]);
    }
    history.end_generation();
  }

  Context& context_;
  const std::uint32_t first_size_;  ///< The archive's rows follow so many.
  const double archive_rate_;

  std::uint32_t archived_ = 0;
  std::vector<std::uint32_t> ranking_;
  std::vector<Mating> matings_;
  std::vector<std::uint32_t> displaced_;  ///< The place that each member would take in a full archive.
};

}  // namespace blastopt::detail
