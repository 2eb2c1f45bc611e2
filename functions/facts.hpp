// What is known of a test function besides how to evaluate it. Optimisers never see any of it but the box.
#pragma once

#include <cstddef>
#include <limits>
#include <string_view>
#include <vector>

namespace blastopt::detail {

inline constexpr std::size_t most_rotated_variables = 4096;

struct Interval {
  double lower = 0;
  double upper = 0;
};

using Coordinates = std::vector<double>;

/// Turns a base function's value v into scale * v + offset.
struct Affine {
  double scale = 1;
  double offset = 0;
};

inline std::vector<Coordinates> each_alone(const Coordinates& values) {
  std::vector<Coordinates> points;
  for (const double x : values) points.push_back({x});
  return points;
}

inline std::vector<Coordinates> every_pair(const Coordinates& firsts, const Coordinates& seconds) {
  std::vector<Coordinates> points;
  for (const double first : firsts) {
    for (const double second : seconds) points.push_back({first, second});
  }
  return points;
}

struct Facts {
  std::string_view name{};
  std::size_t dimension = 0;  ///< 0 if the user chooses it.
  std::size_t least_dimension = 1;
  std::vector<Interval> box{};  ///< One interval for all variables, or one for each.
  bool maximize = false;
  /// The global optima. Where one has a single coordinate, that stands for every variable.
  std::vector<Coordinates> optima{};
  double best = 0;  ///< Their value is best + best_per_variable * dimension.
  double best_per_variable = 0;
  std::vector<Coordinates> local_optima{};  ///< Those that a paper looks for, best first; seldom all that there are.
  /// Shifts beyond this bring values into the box that beat the optima.
  Interval safe_shift{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
};

}  // namespace blastopt::detail
