// A recipe's points themselves, for a winner or a centre of mass. The recipe must be the one on the block's desk.
#pragma once

#include "kernels/cuda/device/line.cuh"
#include "kernels/engine.hpp"

namespace blastopt::detail::cuda {

template <class T>
BLASTOPT_DEVICE Range<Scalar<double>> stated_range(const Terrain<T>& terrain, std::size_t d) {
  if constexpr (std::is_same_v<T, float>) {
    return terrain.stated_box.template range<Scalar<double>>(d);
  } else {
    return terrain.box.template range<Scalar<double>>(d * terrain.layout.per_line);
  }
}

/// A coordinate as Engine::write gives it.
template <class T>
BLASTOPT_DEVICE double as_written(const Terrain<T>& terrain, std::size_t d, T x) {
  if constexpr (std::is_same_v<T, float>) {
    const Range<Scalar<double>> range = stated_range(terrain, d);
    return undo_rounding_out(x, range.lower.raw, range.upper.raw);
  } else {
    return x;
  }
}

/// The overshoot by which a line is pulled back. It costs a whole line's work, but only for shrapnel.
template <class T>
BLASTOPT_CALLED T overshoot_of(const Recipe<T>& recipe, std::uint32_t line, T* room) {
  if (recipe.source != Source::shrapnel) return 0;
  return with_form([&]<class Form>(Form) {
    Line<T, Form> whole(line, room);
    whole.make();
    return whole.overshoot();
  });
}

/// Calls use(d, k, x) with coordinate d of wanted point k, for the points from `first` to `end`, and the coordinates in
/// `windows` windows from `begin` on. A lane takes whole coordinates, and their points in order.
template <class T, class Use>
BLASTOPT_DEVICE void for_coordinates(const Terrain<T>& terrain, const Recipe<T>& recipe, std::uint32_t first,
                                     std::uint32_t end, std::uint32_t begin, std::uint32_t windows, T* room,
                                     const Use& use) {
  const Layout& layout = terrain.layout;
  for (std::uint32_t next = 0; first < end; first = next) {
    const std::uint32_t line = layout.line_of(recipe.skipped + first);
    next = smaller(end, (line + 1) * layout.per_line - recipe.skipped);
    const T overshoot = overshoot_of(recipe, line, room);
    for (Window<T> window{room, recipe.first_line + line, begin}; window.begin < begin + windows * window_size;
         window.begin += window_size) {
      remake(terrain, recipe, window, overshoot);
      const std::uint32_t last = smaller(layout.dimension, window.begin + window_size);
#pragma unroll 1
      for (std::uint32_t d = window.begin + lane(); d < last; d += lanes()) {
#pragma unroll 1
        for (std::uint32_t k = first; k < next; ++k)
          use(d, k, window[d * layout.per_line + layout.lane_of(recipe.skipped + k)]);
      }
    }
  }
}

/// Writes one window's coordinates of the sum of one run of `weighted_run` points, each times its weight.
template <class T>
BLASTOPT_DEVICE void sum_run(const Terrain<T>& terrain, const Recipe<T>& recipe, const double* weights,
                             std::uint32_t run, std::uint32_t begin, T* room, double* sums) {
  const std::uint32_t first = run * weighted_run;
  for_coordinates(
      terrain, recipe, first, smaller(first + weighted_run, recipe.count), begin, 1, room,
      [&](std::uint32_t d, std::uint32_t k, T x) { sums[d] = (k == first ? 0 : sums[d]) + weights[k] * x; });
}

}  // namespace blastopt::detail::cuda
