// What a run lends its optimiser.
#pragma once

#include "host/algorithms/key_stream.hpp"
#include "host/algorithms/standing.hpp"
#include "host/problem/constraints/screen.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {

/// The evaluator, the box and the standing are in the search's coordinates. The problem and the screen are in the
/// user's, and the scales lead from one to the other.
struct Context {
  Evaluator& evaluator;
  KeyStream& keys;
  Standing& standing;
  /// Long work asks this now and then. If it says so, the work gives up and leaves its batch empty.
  Abandon abandon;
  double target_cost = -infinity;
  Screen* screen = nullptr;  ///< Null without constraints and integers.
  const Problem& problem = evaluator.problem();
  const Scales scales{problem.landscape};
  const SearchBox box{evaluator.landscape()};

  [[nodiscard]] const AlgebraKernels& kernels() const { return evaluator.engine().host_kernels().algebra; }

  /// For work on so many coordinates that no other run shares. A little does not repay a round trip to a GPU.
  [[nodiscard]] Engine& engine_for(std::size_t coordinates) const {
    return coordinates > coordinates_worth_a_trip ? evaluator.engine() : evaluator.engine().on_host();
  }

  /// Whether a point may be moved before it is evaluated, to meet constraints or to round integers.
  [[nodiscard]] bool repairs() const { return screen != nullptr; }
  /// Repairs a point, and says whether it is then feasible.
  bool admit(std::span<double> point) const;

  // These take a point of the batch that is being told, if that wanted every cost and is not vast. Any other stays as
  // it is.

  /// Where it was evaluated.
  [[nodiscard]] std::vector<double> as_evaluated(std::span<const double> x) const;
  /// The same, but with its integer variables as they were asked for. Their fractions let a search drift to other
  /// values.
  [[nodiscard]] std::vector<double> projected(std::span<const double> x) const;
  /// Whether it was moved by more than rounding.
  [[nodiscard]] bool was_repaired(std::span<const double> x) const;

  /// Rises by 1 with each point that is asked for, and with the calls of costly constraints.
  [[nodiscard]] std::uint64_t work() const;
};

/// Uniform in the box.
std::vector<double> random_point(Context& context);

/// The best point, and then those of the feasible `others` that no better one is within `separation` of.
std::vector<Candidate> distinct_optima(const Context& context, std::vector<Candidate> others, double separation);

}  // namespace blastopt::detail
