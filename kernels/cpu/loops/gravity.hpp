// The distances, forces and motion of agents.
#pragma once

#include "kernels/cpu/loops/generation.hpp"

namespace blastopt::detail {

template <class T>
BLASTOPT_KERNEL void distances(const Layout& shape, const T* line, const T* const* others, std::size_t count,
                               Series<T> weight, T* squared) {
  const Layout layout = shape;
  for (std::size_t other = 0; other < count; ++other)
    fold_whole_line<Sum>(layout, DistanceTerms<StripLanes<T>>{line, others[other], weight},
                         squared + other * layout.per_line);
}

/// For a packed line. `Shared` attractors pull every lane, so their numbers are broadcast and need no gathering.
template <bool Shared, class T, class V = StripLanes<T>>
BLASTOPT_INLINE void attract_packed(const Layout layout, const T* line, const Attractors<T> attractors,
                                    const float* variates, T* acceleration) {
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    const auto read = [&](const T* numbers) { return Shared ? V(*numbers) : V::load(numbers + lane); };
    V strengths[patch_size / strip];
    for (std::size_t rank = 0; rank < attractors.count; ++rank) {
      V squared = 0;
      for (std::size_t at = 0; at < layout.length; at += strip)
        squared = squared + square(V::load(line + at + lane) - read(attractors.lines[rank] + at));
      strengths[rank] = pull_strength(read(attractors.masses + rank * (Shared ? 1 : strip)), squared);
    }
    for (std::size_t at = 0; at < layout.length; at += strip) {
      const V x = V::load(line + at + lane);
      V sum = V::load(acceleration + at + lane);
      for (std::size_t rank = 0; rank < attractors.count; ++rank) {
        sum = add_pull(sum, x, read(attractors.lines[rank] + at), strengths[rank],
                       V::load_floats(variates + rank * layout.pitch + at + lane));
      }
      sum.store(acceleration + at + lane);
    }
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void attract(const Layout& shape, const T* line, const Attractors<T>& given, Key key,
                             std::uint64_t element, T* acceleration) {
  const Layout layout = shape;
  const Attractors<T> attractors = given;
  PatchNoise noise;
  if (layout.packed) {
    const float* variates = noise.draw({key, Stream::pull}, element, layout, {attractors.count, 0, layout.length});
    return attractors.shared ? attract_packed<true>(layout, line, attractors, variates, acceleration)
                             : attract_packed<false>(layout, line, attractors, variates, acceleration);
  }
  alignas(64) T strengths[patch_size / strip] = {};
  distances<T>(layout, line, attractors.lines, attractors.count, {}, strengths);
  for (std::size_t rank = 0; rank < attractors.count; rank += V::lanes)
    pull_strength(V::load(attractors.masses + rank), V::load(strengths + rank)).store(strengths + rank);
  for (std::size_t begin = 0; begin < layout.length; begin += block) {
    const Patch patch{attractors.count, begin, smaller(begin + block, layout.length)};
    const float* variates = noise.draw({key, Stream::pull}, element, layout, patch);
    for (std::size_t at = begin; at < patch.end; at += V::lanes, variates += V::lanes) {
      const V x = V::load(line + at);
      V sum = V::load(acceleration + at);
      for (std::size_t rank = 0; rank < attractors.count; ++rank) {
        sum = add_pull(sum, x, V::load(attractors.lines[rank] + at), V(strengths[rank]),
                       V::load_floats(variates + rank * layout.pitch));
      }
      sum.store(acceleration + at);
    }
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void advance(const Layout& layout, const Box<T>& bounds, const Patch& patch, Key key,
                             std::uint64_t element, const T* acceleration, T gravity, Repair repair, T* position,
                             T* velocity) {
  const Box<T> box = bounds;
  PatchNoise inertia_noise;
  PatchNoise repair_noise;
  const float* inertia = inertia_noise.draw({key, Stream::inertia}, element, layout, patch);
  const float* shares =
      repair == Repair::clamp ? inertia : repair_noise.draw({key, Stream::repair}, element, layout, patch);
  for_lanes<V>(layout.pitch, patch, [&](std::size_t own, std::size_t at, std::size_t variate) {
    Motion<V> motion{V::load(position + own), V::load(velocity + own)};
    motion.advance(V::load(acceleration + own), gravity, V::load_floats(inertia + variate), box.template range<V>(at),
                   repair, V::load_floats(shares + variate));
    motion.position.store(position + own);
    motion.velocity.store(velocity + own);
  });
}

}  // namespace blastopt::detail
