// Shrapnel that moves only a few coordinates.
#pragma once

#include "kernels/cpu/loops/variates.hpp"

namespace blastopt::detail {

/// The gaps between the coordinates that move are geometric. One that passes the end of a piece only ends that piece,
/// which is fair because such gaps have no memory.
template <class V = Lanes<float>>
BLASTOPT_KERNEL void pick_coordinates(Key key, float mean_gap, std::size_t gaps, SparseWalk& state,
                                      std::uint32_t* coordinates, std::size_t* ends) {
  SparseWalk walk = state;
  alignas(64) float drawn[patch_size];
  fill_noise({key, Stream::gap, Distribution::exponential}, walk.gaps, gaps, drawn);
  const V longest = static_cast<std::int32_t>(walk.dimension);
  for (float* at = drawn; at < drawn + gaps; at += V::lanes) min(V::load(at) * mean_gap, longest).store(at);
  for (const float* gap = drawn; gap < drawn + gaps && walk.piece < walk.pieces; ++gap) {
    // No branch here: no predictor could learn where pieces end.
    const std::uint32_t coordinate = walk.next + static_cast<std::int32_t>(*gap);
    const std::uint32_t inside = coordinate < walk.dimension ? 1 : 0;
    coordinates[walk.changes] = coordinate;
    ends[walk.piece] = walk.changes += inside;
    walk.piece += 1 - inside;
    walk.next = (coordinate + 1) & (0 - inside);
  }
  walk.gaps += gaps;
  state = walk;
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void move_coordinates(const Noise& noise, const Box<double>& bounds, const double* centre, double scale,
                                      const std::uint32_t* coordinates, std::size_t count, double* values) {
  const Box<double> box = bounds;
  for (std::size_t done = 0; done < count; done += patch_size, coordinates += patch_size, values += patch_size) {
    const std::size_t size = smaller(patch_size, count - done);
    alignas(64) double centres[patch_size];
    alignas(64) double lower[patch_size];
    alignas(64) double upper[patch_size];
    // The padding repeats the last coordinate.
    const auto gather = [&](const auto& from, double* to) {
      for (std::size_t k = 0; k < whole_strips(size); ++k) to[k] = from[coordinates[smaller(k, size - 1)]];
    };
    gather(centre, centres);
    Box<double> gathered = box;
    if (!box.even()) {
      gather(box.lower, lower);
      gather(box.upper, upper);
      gathered = {Series<double>::each(lower), Series<double>::each(upper)};
    }
    alignas(64) float variates[patch_size];
    fill_noise(noise, done, size, variates);
    auto strayed = V(1) < V(0);
    for (std::size_t at = 0; at < size; at += V::lanes) {
      const Range<V> range = gathered.range<V>(at);
      const V x = range.step_from(V::load(centres + at), V::load_floats(variates + at), scale);
      strayed = strayed || range.excludes(x);
      x.store(values + at);
    }
    if (!any(strayed)) continue;
    fill_noise({noise.key, Stream::repair}, done, size, variates);
    for (std::size_t at = 0; at < size; at += V::lanes) {
      gathered.range<V>(at)
          .stopped_short(V::load(values + at), V::load(centres + at), V::load_floats(variates + at))
          .store(values + at);
    }
  }
}

template <class V = StripLanes<double>>
BLASTOPT_KERNEL void sum_differences(const double* before, const double* after, const std::size_t* ends,
                                     std::size_t points, double* sums) {
  // Most points change fewer terms than a strip holds, and so take no branch that depends on how many.
  for (std::size_t point = 0, begin = 0; point < points; begin = ends[point++]) {
    Scalar<double> sum = 0;
    for (std::size_t at = begin; at < ends[point]; at += strip) {
      alignas(64) double differences[strip];
      for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
        const auto used = V::lane_numbers() + static_cast<int>(lane) < V(static_cast<std::int64_t>(ends[point] - at));
        (V::load_where(used, after + at + lane) - V::load_where(used, before + at + lane)).store(differences + lane);
      }
      sum = sum + sum_of_strip(differences);
    }
    sums[point] = sum.raw;
  }
}

}  // namespace blastopt::detail
