#include "host/problem/transforms.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/random.hpp"

namespace blastopt::detail {

std::vector<double> random_shift(const Landscape& landscape, const std::vector<Coordinates>& optima, Interval safe,
                                 std::uint64_t seed) {
  RandomGenerator random({seed}, Stream::shift);
  std::vector<double> shift(landscape.dimension());
  for (std::size_t d = 0; d < shift.size(); ++d) {
    const double lower = landscape.lower[d];
    const double upper = landscape.upper[d];
    const auto coordinate = [d](const Coordinates& optimum) { return optimum[d]; };
    Interval room{lower - coordinate(*std::ranges::min_element(optima, {}, coordinate)),
                  upper - coordinate(*std::ranges::max_element(optima, {}, coordinate))};
    // A box too small for all the optima gets the first.
    if (room.lower > room.upper) room = {lower - optima[0][d], upper - optima[0][d]};
    const double margin = std::min(0.1 * (upper - lower), 0.25 * (room.upper - room.lower));
    room = {room.lower + margin, room.upper - margin};
    const Interval both{std::max(room.lower, safe.lower), std::min(room.upper, safe.upper)};
    if (both.lower <= both.upper) room = both;
    shift[d] = room.lower + random.uniform() * (room.upper - room.lower);
  }
  return shift;
}

// Stewart's method: a product of ever larger reflections, each of which takes an axis to a random direction. Written
// out because a library's blocked products round differently from one machine to the next.
std::vector<double> random_rotation(std::size_t dimension, std::uint64_t seed) {
  RandomGenerator random({seed}, Stream::rotation);
  std::vector<double> matrix(dimension * dimension);
  std::vector<double> normal;
  std::vector<double> along;
  for (std::size_t size = 1; size <= dimension; ++size) {
    normal.resize(size);
    double squares = 0;
    while (squares == 0) {
      for (double& component : normal) {
        component = random.normal();
        squares += component * component;
      }
    }
    const double length = std::copysign(std::sqrt(squares), normal.back());
    normal.back() += length;
    matrix[(size - 1) * (dimension + 1)] = length > 0 ? -1 : 1;
    along.assign(size, 0);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) along[j] += normal[i] * matrix[i * dimension + j];
    }
    for (std::size_t i = 0; i < size; ++i) {
      const double factor = normal[i] / (length * normal.back());
      for (std::size_t j = 0; j < size; ++j) matrix[i * dimension + j] -= factor * along[j];
    }
  }
  return matrix;
}

}  // namespace blastopt::detail
