// Random shifts and rotations of a test function.
#pragma once

#include <cstdint>

#include "functions/catalogue.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

/// A shift that puts all of `optima` in the middle 80% of the box, or as near that as they and `safe` allow.
std::vector<double> random_shift(const Landscape& landscape, const std::vector<Coordinates>& optima, Interval safe,
                                 std::uint64_t seed);

/// An orthogonal matrix, row by row, drawn uniformly from all of them.
std::vector<double> random_rotation(std::size_t dimension, std::uint64_t seed);

}  // namespace blastopt::detail
