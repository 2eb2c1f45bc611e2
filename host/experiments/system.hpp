#pragma once

#include "host/support/json.hpp"

namespace blastopt::detail {

/// The program, its compiler and the hardware, for the record of a measurement.
Json describe_system();

}  // namespace blastopt::detail
