// An objective that is another program.
#pragma once

#include "host/problem/problem.hpp"

namespace blastopt::detail {

struct Program {
  std::string command;  ///< For the shell.
  /// Whether it is started for each point, with the coordinates as arguments, and prints the value last. Otherwise it
  /// stays alive, reads a point as a line, and answers with a line.
  bool each_point = false;
  std::size_t workers = 1;  ///< Copies of it that run at once.
  double timeout = 60;      ///< In seconds, for one point.
  /// If it is set, it is told of each failure, and the point gets the value `failed_point`. Otherwise a failure throws.
  std::function<void(const std::string&)> skip{};
  std::size_t constraints = 0;  ///< The numbers that it prints after its value, on the same line.
};

/// No copy starts before the first batch, and none outlives the function. SIGPIPE must be ignored.
BatchFunction external_program(const Program& program);

}  // namespace blastopt::detail
