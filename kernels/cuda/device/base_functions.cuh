// Chooses a base function, or a kind of step, at run time, so that there is one kernel for all of them and not one for
// each.
#pragma once

#include <tuple>

#include "functions/base_functions.hpp"
#include "kernels/cuda/device/team.cuh"

namespace blastopt::detail::cuda {

/// Halves the list from `First` to `End` until one is left.
template <int First, int End, class Use, class... F>
BLASTOPT_DEVICE auto choose_among(TypeList<F...> list, int place, const Use& use) {
  if constexpr (End - First == 1) {
    return use(std::tuple_element_t<First, std::tuple<F...>>{});
  } else {
    // The first few are by far the most used, so they are cut off sooner.
    constexpr int middle = First == 0 && End > 8 ? 8 : (First + End) / 2;
    return place < middle ? choose_among<First, middle>(list, place, use) : choose_among<middle, End>(list, place, use);
  }
}

/// Returns use(F{}) for the type F at this place in the list.
template <class Use, class... F>
BLASTOPT_DEVICE auto with_type_at(TypeList<F...> list, int place, const Use& use) {
  return choose_among<0, sizeof...(F)>(list, place, use);
}

}  // namespace blastopt::detail::cuda
