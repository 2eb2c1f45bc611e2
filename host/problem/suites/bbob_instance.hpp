// The random parts of a bbob function, drawn as COCO draws them, so that an instance here is the same instance there.
//
// That includes using the C library's functions, and not the portable ones. Gram-Schmidt magnifies a last bit, and
// functions 16, 19 and 23 magnify it again, to 1e-8 of their value.
#pragma once

#include "host/problem/suites/flow.hpp"

namespace blastopt::detail::bbob {

Coordinates uniforms(std::size_t count, std::uint64_t seed);
Coordinates normals(std::size_t count, std::uint64_t seed);

/// On a grid within [-4, 4].
Coordinates location(std::size_t dimension, std::uint64_t seed);
/// The value at the optimum: a Cauchy variate in hundredths, within [-1000, 1000].
double level(std::uint64_t seed);
SquareMatrix rotation(std::size_t dimension, std::uint64_t seed);
/// left Lambda right, for the Lambda of a condition number.
SquareMatrix stretched_product(const SquareMatrix& left, double condition, const SquareMatrix& right, std::size_t n);
/// Where the least of so many uniform variates is, then the next, and so on.
std::vector<std::size_t> order(std::size_t count, std::uint64_t seed);

}  // namespace blastopt::detail::bbob
