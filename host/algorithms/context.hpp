// What a run lends its optimiser.
#pragma once

#include "host/algorithms/key_stream.hpp"
#include "host/algorithms/standing.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

struct Context {
  Evaluator& evaluator;
  const SearchBox box;
  KeyStream keys;
  Standing standing;
  /// Long work asks this now and then. If it says so, the work gives up and leaves its batch empty.
  Abandon abandon;
  double target_cost = -infinity;

  [[nodiscard]] const AlgebraKernels& kernels() const { return evaluator.engine().host_kernels().algebra; }

  /// For work on so many coordinates that no other run shares. A little does not repay a round trip to a GPU.
  [[nodiscard]] Engine& engine_for(std::size_t coordinates) const {
    return coordinates > coordinates_worth_a_trip ? evaluator.engine() : evaluator.engine().on_host();
  }
};

/// Uniform in the box, and repaired.
std::vector<double> random_point(Context& context);

/// The best point, and then those of the feasible `others` that no better one is within `separation` of.
std::vector<Candidate> distinct_optima(const Context& context, std::vector<Candidate> others, double separation);

}  // namespace blastopt::detail
