// From recipes to points. Each kernel draws its own variates.
#pragma once

#include "kernels/cpu/loops/variates.hpp"

namespace blastopt::detail {

/// Calls use(element of the lines, element of its line, element of the variates) for the lanes of a patch.
template <Number V, class Use>
BLASTOPT_INLINE void for_lanes(std::size_t pitch, const Patch patch, const Use& use) {
  for (std::size_t start = 0; start < patch.lines * pitch; start += pitch) {
    for (std::size_t at = patch.begin; at < patch.end; at += V::lanes) use(start + at, at, start + at - patch.begin);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void scatter(const Layout& layout, const Box<T>& bounds, const Patch& patch, Key key,
                             std::uint64_t element, T* lines) {
  const Box<T> box = bounds;
  PatchNoise noise;
  const float* shares = noise.draw({key}, element, layout, patch);
  for_lanes<V>(layout.pitch, patch, [&](std::size_t to, std::size_t at, std::size_t from) {
    box.template range<V>(at).at(V::load_floats(shares + from)).store(lines + to);
  });
}

/// Steps some lines, and returns whether any left the box. An even box stays in registers.
template <bool Even, class T, class V = Lanes<T>>
BLASTOPT_INLINE bool step_lines(std::size_t pitch, const Box<T> box, const Patch patch, const float* variates,
                                const T* centre, T scale, T* lines) {
  const Range<V> common = box.template range<V>(0);
  // In an uneven box, these are measured from the bounds.
  const Range<V> allowed = Even ? common : Range<V>{0, 0};
  Range<V> reached = allowed;
  const auto step = [&](std::size_t at, std::size_t start) {
    const Range<V> range = Even ? common : box.template range<V>(at);
    const V x = range.step_from(V::load(centre + at), V::load_floats(variates + (start + at - patch.begin)), scale);
    reached = {min(reached.lower, Even ? x : x - range.lower), max(reached.upper, Even ? x : x - range.upper)};
    x.store(lines + start + at);
  };
  // The inner loop is the longer one.
  if (patch.lines == 1) {
    for (std::size_t at = patch.begin; at < patch.end; at += V::lanes) step(at, 0);
  } else {
    for (std::size_t at = patch.begin; at < patch.end; at += V::lanes) {
      for (std::size_t start = 0; start < patch.lines * pitch; start += pitch) step(at, start);
    }
  }
  return any(reached.lower < allowed.lower || reached.upper > allowed.upper);
}

/// A bit for each.
template <class T, class V = Lanes<T>>
BLASTOPT_INLINE std::uint64_t stray_lines(std::size_t pitch, const Box<T> box, const Patch patch, const T* lines) {
  std::uint64_t strayed = 0;
  for (std::size_t line = 0; line < patch.lines; ++line, lines += pitch) {
    auto outside = V(1) < V(0);
    for (std::size_t at = patch.begin; at < patch.end; at += V::lanes)
      outside = outside || box.template range<V>(at).excludes(V::load(lines + at));
    strayed |= std::uint64_t{any(outside)} << line;
  }
  return strayed;
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL std::uint64_t explode(const Layout& layout, const Box<T>& bounds, const Patch& patch,
                                      const Noise& steps, std::uint64_t element, const T* centre, T scale, T* lines) {
  const Box<T> box = bounds;
  PatchNoise noise;
  const float* variates = noise.draw(steps, element, layout, patch);
  if (!(box.even() ? step_lines<true>(layout.pitch, box, patch, variates, centre, scale, lines)
                   : step_lines<false>(layout.pitch, box, patch, variates, centre, scale, lines)))
    return 0;
  if (steps.distribution == Distribution::shrapnel)
    return patch.lines == 1 ? 1 : stray_lines(layout.pitch, box, patch, lines);
  const float* shares = noise.draw({steps.key, Stream::repair}, element, layout, patch);
  for_lanes<V>(layout.pitch, patch, [&](std::size_t to, std::size_t at, std::size_t from) {
    box.template range<V>(at).redrawn_if_outside(V::load(lines + to), V::load_floats(shares + from)).store(lines + to);
  });
  return 0;
}

template <class T, class V = StripLanes<T>>
BLASTOPT_KERNEL void pull_back(const Layout& shape, const Box<T>& bounds, const T* centre, const float* shares,
                               T* line) {
  const Layout layout = shape;
  const Box<T> box = bounds;
  alignas(64) T overshoots[strip] = {};
  fold_whole_line<Largest>(layout, OvershootTerms<V>{box, line}, overshoots);
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    const V overshoot = layout.packed ? V::load(overshoots + lane) : V(overshoots[0]);
    const V shrink = layout.packed ? 1 / overshoot : V(1 / overshoots[0]);
    const V share = layout.packed ? V::load_floats(shares + lane) : V(*shares);
    for (std::size_t at = lane; at < layout.length; at += strip) {
      const V x = V::load(line + at);
      select(overshoot > 0, box.template range<V>(at).pulled_back(x, V::load(centre + at), shrink, share), x)
          .store(line + at);
    }
  }
}

}  // namespace blastopt::detail
