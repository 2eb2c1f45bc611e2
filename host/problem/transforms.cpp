#include "host/problem/transforms.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/random.hpp"
#include "kernels/buffer.hpp"
#include "kernels/cpu/kernels.hpp"

namespace blastopt::detail {
namespace {

/// Reflection k acts on the first k + 1 axes. It takes v to v - factors (normals . v).
struct Reflections {
  std::vector<double> normals;  ///< One after another, and then a row of zeros.
  std::vector<double> factors;
  std::vector<double> signs;  ///< With which each new axis starts.

  Reflections(std::size_t dimension, std::uint64_t seed) {
    RandomGenerator random({seed}, Stream::rotation);
    normals.reserve((dimension + 1) * (dimension + 2) / 2);
    factors.reserve(normals.capacity());
    for (std::size_t size = 1; size <= dimension; ++size) {
      normals.resize(normals.size() + size);
      const std::span<double> normal = std::span(normals).last(size);
      double squares = 0;
      while (squares == 0) {
        for (double& component : normal) {
          component = random.normal();
          squares += component * component;
        }
      }
      const double length = std::copysign(std::sqrt(squares), normal.back());
      normal.back() += length;
      signs.push_back(length > 0 ? -1 : 1);
      for (const double component : normal) factors.push_back(component / (length * normal.back()));
    }
    normals.resize(normals.size() + dimension + 1);
  }
};

}  // namespace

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
  const Reflections reflections(dimension, seed);
  std::vector<double> matrix(dimension * dimension);
  Buffer<double> panel;
  for (std::size_t first = 0; first < dimension; first += strip) {
    const std::size_t columns = std::min(strip, dimension - first);
    panel.assign((dimension + 1) * strip, 0);
    for (std::size_t j = 0; j < columns; ++j) panel[(first + j) * strip + j] = reflections.signs[first + j];
    widest_instruction_set().algebra.reflect(reflections.normals.data(), reflections.factors.data(), first, dimension,
                                             panel.data());
    for (std::size_t i = 0; i < dimension; ++i) std::copy_n(&panel[i * strip], columns, &matrix[i * dimension + first]);
  }
  return matrix;
}

}  // namespace blastopt::detail
