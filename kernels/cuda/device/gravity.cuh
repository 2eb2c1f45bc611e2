// The three steps of a swarm's move, for a block or for a whole grid. Each must end before the next begins.
#pragma once

#include "kernels/cuda/device/generation.cuh"

namespace blastopt::detail::cuda {

/// A lane past the last agent has no attractors.
template <class T>
BLASTOPT_DEVICE Niche niche_of(const Field<T>& field, std::size_t agent) {
  return agent < field.agents ? field.niche_of[agent] : Niche{};
}

/// A team takes one line and a strip of ranks. In a packed line each lane has an agent. Otherwise the lanes share each
/// distance, and then take one root and one division each.
template <class T>
BLASTOPT_CALLED void find_strengths(const Layout& shape, const Field<T>& given, Threads threads) {
  using V = Scalar<T>;
  const Layout layout = shape;
  const Field<T> field = given;
  const auto length = static_cast<std::uint32_t>(layout.length);
  const auto strips = static_cast<std::uint32_t>(divide_up(field.ranks, lanes));
  const std::uint32_t own_lane = layout.lane_of(lane());
  for (std::uint32_t task = threads.own / lanes; task < field.lines * strips; task += threads.count / lanes) {
    const std::uint32_t line = task / strips;
    const std::uint32_t first_rank = task % strips * lanes;
    const std::size_t agent = (field.first_line + line) * layout.per_line + own_lane;
    const Niche niche = niche_of(field, agent);
    const T* x = field.positions + layout.start_of(agent);
    const auto store = [&](std::uint32_t rank, V squared) {
      field.strengths[(line * field.ranks + rank) * layout.per_line + own_lane] =
          pull_strength<V>(field.masses[niche.begin + rank], squared).raw;
    };
    V kept = 0;
#pragma unroll 1
    for (std::uint32_t rank = first_rank; rank < ::min(first_rank + lanes, niche.attractors); ++rank) {
      const T* attractor = field.positions + layout.start_of(field.ranking[niche.begin + rank]);
      V squared = 0;
#pragma unroll 1
      for (std::uint32_t begin = 0; begin < length; begin += block) {
        const std::uint32_t end = ::min(length, begin + static_cast<std::uint32_t>(block));
        Terms<V> part{0};
#pragma unroll 1
        for (std::uint32_t at = begin + lane() - own_lane; at < end; at += lanes)
          part.part[0] = part.part[0] + square(V(x[at]) - attractor[at]);
        squared = squared + (layout.packed ? part : join_lanes<Folds<Sum>, T>(part)).part[0];
      }
      if (layout.packed) store(rank, squared);
      if (rank == first_rank + lane()) kept = squared;
    }
    if (!layout.packed && first_rank + lane() < niche.attractors) store(first_rank + lane(), kept);
  }
}

/// Calls use(line among the field's, element of that line) for each coordinate of each agent.
template <class T, class Use>
BLASTOPT_DEVICE void for_elements(const Layout& layout, const Field<T>& field, Threads threads, const Use& use) {
  const std::size_t pitch = layout.pitch;
  std::size_t line = threads.own / pitch;
  std::size_t at = threads.own % pitch;
  // No division inside the loop: a GPU has no instruction for it.
  for (const std::size_t lines = threads.count / pitch, rest = threads.count % pitch; line < field.lines;) {
    if (at < layout.length && (field.first_line + line) * layout.per_line + layout.lane_of(at) < field.agents)
      use(line, at);
    line += lines + (at + rest >= pitch ? 1 : 0);
    at = at + rest >= pitch ? at + rest - pitch : at + rest;
  }
}

template <class T>
BLASTOPT_CALLED void attract(const Layout& shape, const Field<T>& given, Threads threads) {
  using V = Scalar<T>;
  const Layout layout = shape;
  const Field<T> field = given;
  Words words(given.key, Stream::pull, 0);
  for_elements(layout, field, threads, [&](std::size_t line, std::size_t at) {
    const std::size_t own_lane = layout.lane_of(at);
    const std::size_t own = (field.first_line + line) * layout.pitch + at;
    const Niche niche = field.niche_of[(field.first_line + line) * layout.per_line + own_lane];
    const T* column = field.positions + (at - own_lane);
    const T* strength = field.strengths + line * field.ranks * layout.per_line + own_lane;
    std::uint64_t element = pull_element(field.first_line + line, 0, field.ranks, layout.pitch) + at;
    const V x = field.positions[own];
    V sum = 0;
#pragma unroll 1
    for (const std::uint32_t *other = field.ranking + niche.begin, *end = other + niche.attractors; other < end;
         ++other, strength += layout.per_line, element += layout.pitch)
      sum = add_pull<V>(sum, x, column[layout.start_of(*other)], *strength, words.share(element));
    field.accelerations[own] = sum.raw;
  });
}

template <class T>
BLASTOPT_CALLED void advance(const Layout& layout, const Box<T>& box, const Field<T>& field, Threads threads) {
  using V = Scalar<T>;
  Words inertia(field.key, Stream::inertia, threads.own);
  Words shares(field.key, Stream::repair, threads.own);
  for_elements(layout, field, threads, [&](std::size_t line, std::size_t at) {
    const std::size_t own = (field.first_line + line) * layout.pitch + at;
    Motion<V> motion{field.positions[own], field.velocities[own]};
    motion.advance(field.accelerations[own], field.gravity, inertia.share(own), box.template range<V>(at), field.repair,
                   shares.share(own));
    field.positions[own] = motion.position.raw;
    field.velocities[own] = motion.velocity.raw;
  });
}

}  // namespace blastopt::detail::cuda
