// An objective that is another program.
#pragma once

#include "host/problem/problem.hpp"

namespace blastopt::detail {

/// Runs `command` in the shell, `workers` times over, from the first batch until the function is destroyed. Each copy
/// reads a point as a line and answers with a line, within `timeout` seconds. SIGPIPE must be ignored.
BatchFunction external_program(const std::string& command, std::size_t workers, double timeout);

}  // namespace blastopt::detail
