// The moves of independent groups, a group to a lane.
#pragma once

#include "kernels/cpu/loops/variates.hpp"

namespace blastopt::detail {

template <class V = Lanes<double>, class F = Lanes<float>>
BLASTOPT_KERNEL void throw_split(const Throw& given, std::uint64_t element, const Box<double>& bounds, const double* x,
                                 const double* shift, std::size_t count, double* trial, double* shifted) {
  const Throw pass = given;
  const Box<double> box = bounds;
  for (std::size_t done = 0; done < count; done += patch_size) {
    alignas(64) float variates[patch_size];
    const std::size_t end = smaller(done + patch_size, count);
    for_words(pass.key, Stream::step, element + done, end - done,
              [&](std::size_t at, auto word) { split_variate<F>(word).store(variates + at); });
    const auto land = [&](const auto& range_at) {
      for (std::size_t at = done; at < end; at += V::lanes) {
        const V landed = landing_of(pass, range_at(at), V::load(x + at), V::load_floats(variates + (at - done)));
        landed.store(trial + at);
        (landed - V::load(shift + at)).store(shifted + at);
      }
    };
    if (box.even()) {
      land([common = box.range<V>(0)](std::size_t) { return common; });
    } else {
      land([&](std::size_t at) { return box.range<V>(at); });
    }
  }
}

template <class V = Lanes<double>>
BLASTOPT_KERNEL void keep_gains(const double* terms, double sign, std::size_t stride, std::size_t rows,
                                const double* trial, double* x, double* costs) {
  for (std::size_t at = 0; at < stride; at += V::lanes) {
    const V cost = V::load(terms + at) * sign;
    const V before = V::load(costs + at);
    min(before, cost).store(costs + at);
    for (std::size_t own = at; own < rows * stride; own += stride)
      select(keeps_move(cost, before), V::load(trial + own), V::load(x + own)).store(x + own);
  }
}

}  // namespace blastopt::detail
