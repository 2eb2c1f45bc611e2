// The three steps of a swarm's move, for a block or for a whole grid. Each must end before the next begins.
#pragma once

#include "kernels/cuda/device/folding.cuh"
#include "kernels/cuda/device/generation.cuh"

namespace blastopt::detail::cuda {

/// A lane past the last agent has no attractors.
template <class T>
BLASTOPT_DEVICE Niche niche_of(const Field<T>& field, std::size_t agent) {
  return agent < field.agents ? field.niche_of[agent] : Niche{};
}

/// A team takes one line, and as many ranks as it has lanes. In a packed line each lane has an agent. Otherwise the
/// lanes share each distance, and then take one root and one division each.
template <class Form, class T>
BLASTOPT_DEVICE void find_strengths(const Layout& shape, const Field<T>& given, Teams sharing) {
  using V = Scalar<T>;
  const Layout layout = shape;
  const Field<T> field = given;
  const auto length = static_cast<std::uint32_t>(layout.length);
  const auto rounds = static_cast<std::uint32_t>(divide_up(field.ranks, Form::width()));
  const std::uint32_t own_lane = Form::packed(layout) ? lane() : 0;
  for (std::uint32_t task = sharing.own; task < field.lines * rounds; task += sharing.count) {
    const std::uint32_t line = task / rounds;
    const std::uint32_t first_rank = task % rounds * Form::width();
    const std::size_t agent = (field.first_line + line) * layout.per_line + own_lane;
    const Niche niche = niche_of(field, agent);
    const T* x = field.positions + layout.start_of(agent);
    const auto store = [&](std::uint32_t rank, V squared) {
      field.strengths[(line * field.ranks + rank) * layout.per_line + own_lane] =
          pull_strength<V>(field.masses[niche.begin + rank], squared).raw;
    };
    V kept = 0;
#pragma unroll 1
    for (std::uint32_t rank = first_rank; rank < ::min(first_rank + Form::width(), niche.attractors); ++rank) {
      const T* attractor = field.positions + field.ranked[niche.begin + rank];
      const auto terms_at = [&](std::uint32_t first) -> Terms<V> {
        const std::uint32_t at = first + lane() - own_lane;
        return {square(V(x[at]) - attractor[at])};
      };
      const V squared = fold_blocks<Folds<Sum>, T, Form>(layout, 0, length, terms_at).part[0];
      if (Form::packed(layout)) store(rank, squared);
      if (rank == first_rank + lane()) kept = squared;
    }
    if (!Form::packed(layout) && first_rank + lane() < niche.attractors) store(first_rank + lane(), kept);
  }
}

template <class T>
BLASTOPT_CALLED void find_strengths(const Layout& layout, const Field<T>& field, Teams sharing) {
  with_form([&]<class Form>(Form) { find_strengths<Form>(layout, field, sharing); });
}

/// Calls use(line among the field's, element of that line) for each coordinate of each agent.
template <class T, class Use>
BLASTOPT_DEVICE void for_elements(const Layout& layout, const Field<T>& field, Teams sharing, const Use& use) {
  const std::size_t pitch = layout.pitch;
  std::size_t line = sharing.own_thread() / pitch;
  std::size_t at = sharing.own_thread() % pitch;
  // No division inside the loop: a GPU has no instruction for it.
  for (const std::size_t lines = sharing.threads() / pitch, rest = sharing.threads() % pitch; line < field.lines;) {
    if (at < layout.length && (field.first_line + line) * layout.per_line + layout.lane_of(at) < field.agents)
      use(line, at);
    line += lines + (at + rest >= pitch ? 1 : 0);
    at = at + rest >= pitch ? at + rest - pitch : at + rest;
  }
}

template <class T>
BLASTOPT_CALLED void attract(const Layout& shape, const Field<T>& given, Teams sharing) {
  using V = Scalar<T>;
  const Layout layout = shape;
  const Field<T> field = given;
  const auto pitch = static_cast<std::uint32_t>(layout.pitch);
  Words words(given.key, Stream::pull, 0);
  for_elements(layout, field, sharing, [&](std::size_t line, std::size_t at) {
    const std::size_t own_lane = layout.lane_of(at);
    const std::size_t own = (field.first_line + line) * layout.pitch + at;
    const Niche niche = field.niche_of[(field.first_line + line) * layout.per_line + own_lane];
    const T* column = field.positions + (at - own_lane);
    const T* strength = field.strengths + line * field.ranks * layout.per_line + own_lane;
    std::uint64_t element = pull_element(field.first_line + line, 0, field.ranks, layout.pitch) + at;
    const V x = field.positions[own];
    V sum = 0;
    for (const std::size_t *other = field.ranked + niche.begin, *end = other + niche.attractors; other < end;) {
      // The attractors whose variates are on one page.
      const RandomPage page = words.page_of(element);
      const std::uint32_t first = element % page_size;
      std::uint32_t place = first;
#pragma unroll 1
      do {
        sum = add_pull<V>(sum, x, column[*other], *strength, uniform<Scalar<float>>(page[place]).raw);
        strength += layout.per_line;
        place += pitch;
      } while (++other < end && place < page_size);
      element += place - first;
    }
    field.accelerations[own] = sum.raw;
  });
}

template <class T>
BLASTOPT_CALLED void advance(const Layout& layout, const Box<T>& box, const Field<T>& field, Teams sharing) {
  using V = Scalar<T>;
  Words inertia(field.key, Stream::inertia, sharing.own_thread());
  Words shares(field.key, Stream::repair, sharing.own_thread());
  for_elements(layout, field, sharing, [&](std::size_t line, std::size_t at) {
    const std::size_t own = (field.first_line + line) * layout.pitch + at;
    Motion<V> motion{field.positions[own], field.velocities[own]};
    motion.advance(field.accelerations[own], field.gravity, inertia.share(own), box.template range<V>(at), field.repair,
                   shares.share(own));
    field.positions[own] = motion.position.raw;
    field.velocities[own] = motion.velocity.raw;
  });
}

}  // namespace blastopt::detail::cuda
