// A block as the crew of kernels/updates/elitism.hpp. Every thread of the block must make the same calls.
#pragma once

#include "kernels/cuda/device/selection.cuh"
#include "kernels/updates/elitism.hpp"

namespace blastopt::detail::cuda {

/// Only the barriers are needed in code that all threads run: each call waits for those still reading what it may
/// write, and for those still writing what may be read next.
class Crew {
 public:
  /// Takes a Best for each team, and a word for each agent of a cloud.
  BLASTOPT_DEVICE Crew(Best* bests, std::uint32_t* hidden) : bests_(bests), hidden_(hidden) {}

  template <class Work>
  BLASTOPT_DEVICE static void each(std::size_t count, const Work& work) {
    __syncthreads();
    share_in_block(count, work);
    __syncthreads();
  }

  template <class Work>
  BLASTOPT_DEVICE static void once(const Work& work) {
    __syncthreads();
    if (leads_block()) work();
    __syncthreads();
  }

  BLASTOPT_DEVICE Best least(const double* numbers, std::size_t count) const {
    return least_of(count, [&](std::size_t k) { return numbers[k]; });
  }

  /// It reads the agents' own rows, so they must already be what `set` is told.
  struct Cloud {
    const Crew& crew;
    Agents<const double> agents;

    BLASTOPT_DEVICE void hide(std::size_t agent) const {
      once([&] { crew.hidden_[agent] = 1; });
    }
    BLASTOPT_DEVICE void set(std::size_t agent, const double* /*x*/) const {
      once([&] { crew.hidden_[agent] = 0; });
    }

    BLASTOPT_DEVICE Best nearest(const double* x) const {
      return crew.least_of(agents.count, [&](std::size_t agent) {
        double squared = crew.hidden_[agent] != 0 ? infinity : 0;
#pragma unroll 1
        for (std::size_t d = 0; d < agents.dimension; ++d)
          squared += square(Scalar<double>(agents[agent][d] - x[d])).raw;
        return squared;
      });
    }
  };

  template <class Double>
  BLASTOPT_DEVICE Cloud cloud(const Agents<Double>& agents) const {
    each(agents.count, [&](std::size_t k) { hidden_[k] = 0; });
    return {*this, {agents.rows, agents.costs, agents.count, agents.dimension}};
  }

  /// A stint is short, and the host stops between two.
  BLASTOPT_DEVICE static bool ending() { return false; }

 private:
  template <class NumberAt>
  BLASTOPT_DEVICE Best least_of(std::size_t count, const NumberAt& number_at) const {
    Best own;
    share_in_block(count, [&](std::size_t k) { own.offer(k, number_at(k)); });
    return least_in_block(own, bests_);
  }

  /// Every thread gets it.
  static BLASTOPT_CALLED Best least_in_block(Best own, Best* bests) {
    own = best_of_team(own);
    __syncthreads();
    if (lane() == 0) bests[team()] = own;
    once([&] { bests[0] = best_of_teams(bests); });
    return bests[0];
  }

  Best* bests_;
  std::uint32_t* hidden_;
};

}  // namespace blastopt::detail::cuda
