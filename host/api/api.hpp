// The private parts of the public classes, as the host takes them.
#pragma once

#include "blastopt/blastopt.hpp"
#include "host/problem/prepared_function.hpp"

namespace blastopt::detail {

struct Api {
  /// Call it after setting the dimension, the bounds and the shift.
  static void set_objective(ProblemSpec& spec, const Objective& objective, std::size_t workers,
                            std::size_t returned_constraints = 0);
  /// Without its objective.
  static ProblemSpec spec_of(const blastopt::Problem& problem);
  /// Null unless it is a Function.
  static const std::shared_ptr<PreparedFunction>& function_in(const Objective& objective) {
    return objective.prepared_;
  }
};

}  // namespace blastopt::detail
