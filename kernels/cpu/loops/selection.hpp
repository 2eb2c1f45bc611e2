// Ranks, winners and nearest neighbours, without branches that no predictor could learn.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

template <class V = Lanes<double>>
BLASTOPT_KERNEL void rank_by_counting(const double* keys, std::size_t count, std::uint32_t* order) {
  constexpr std::uint32_t vacant = ~0U;
  alignas(64) double less[most_counted];
  for (std::size_t at = 0; at < count; at += V::lanes) {
    const V own = V::load_where(V::lane_numbers() < V(static_cast<int>(count - at)), keys + at);
    typename V::Bits counted = 0;
    for (std::size_t k = 0; k < count; ++k) counted = counted + select(V(keys[k]) < own, V::from_bits(1), V(0)).bits();
    V::from_bits(counted).store(less + at);
  }
  for (std::size_t k = 0; k < count; ++k) order[k] = vacant;
  for (std::uint32_t k = 0; k < count; ++k) {
    std::size_t place = Scalar<double>(less[k]).bits();
    while (order[place] != vacant) ++place;
    order[place] = k;
  }
}

template <Number V>
BLASTOPT_INLINE typename V::Element least_lane(V numbers) {
  if constexpr (V::lanes == 1) {
    return numbers.raw;
  } else {
    return join_lanes<Folds<Smallest>, V::lanes / 2>(Terms<V>{numbers}).part[0].first_lane();
  }
}

/// The earliest of the least of `count` numbers, of which numbers_at(at, places) gives some lanes. It passes over NaN.
template <Number V, class NumbersAt>
BLASTOPT_INLINE Best least_of(std::size_t count, const NumbersAt& numbers_at) {
  V least = infinity;
  V winner = 0;
  V place = V::lane_numbers();
  for (std::size_t at = 0; at < count; at += V::lanes, place = place + V::lanes) {
    const V numbers = numbers_at(at, place);
    winner = select(numbers < least, place, winner);
    least = min(least, numbers);
  }
  const auto cost = least_lane(least);
  return {static_cast<std::uint32_t>(least_lane(select(least == cost, winner, V(infinity)))), cost};
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL Best best_value(const T* values, std::size_t count, bool maximize) {
  const V sign = maximize ? -1 : 1;
  const V end = static_cast<std::int32_t>(count);
  return least_of<V>(
      count, [&](std::size_t at, V place) { return select(place < end, sign * V::load(values + at), V(infinity)); });
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL Best nearest(const ConstRows& given, const double* x) {
  const ConstRows coordinates = given;
  return least_of<V>(coordinates.size, [&](std::size_t at, V /*place*/) {
    V squared = 0;
    for (std::size_t d = 0; d < coordinates.count; ++d)
      squared = squared + square(V::load(coordinates.data + d * coordinates.pitch + at) - x[d]);
    return squared;
  });
}

}  // namespace blastopt::detail
