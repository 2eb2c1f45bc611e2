// A linear model, along the integer variables, of the constraints that come with the objective. Nothing else can tell
// which whole moves keep them.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// In the user's units. It is empty until it has been measured.
class ReturnedModel {
 public:
  /// Whether the problem has such constraints, and few enough variables.
  static bool suits(const Context& context) {
    constexpr std::size_t most_numbers = std::size_t{1} << 20;
    const Problem& problem = context.problem;
    return problem.returned_constraints > 0 &&
           (problem.integers.size() + problem.returned_constraints) * context.box.dimension() <= most_numbers;
  }

  /// The points that measure it: a step of 1 along each integer variable, and then the centre.
  static std::vector<double> points_around(const Context& context, std::span<const double> centre) {
    std::vector<double> rows;
    for (const auto& [d, range] : context.problem.integers) {
      const double value = std::rint(context.scales.to_user(d, centre[d]));
      rows.insert(rows.end(), centre.begin(), centre.end());
      rows[rows.size() - centre.size() + d] =
          context.scales.to_search(d, value < range.upper ? value + 1 : std::max(value - 1, range.lower));
    }
    rows.insert(rows.end(), centre.begin(), centre.end());
    return rows;
  }

  /// While those are being told. A step that had to be repaired gives no slopes.
  void measure(const Context& context, const Rows& points) {
    const std::span<const double> centre = points[points.size() - 1];
    move_to(context, centre);
    slopes.assign(values.size() * points.dimension, 0);
    for (std::size_t k = 0; k + 1 < points.size(); ++k) {
      const std::size_t d = context.problem.integers[k].index;
      const double step = points[k][d] > centre[d] ? 1 : -1;
      const std::span<const double> there = returned_at(context, points[k]);
      for (std::size_t row = 0; row < values.size() && !context.was_repaired(points[k]); ++row) {
        if (std::isfinite(there[row] - values[row]))
          slopes[row * points.dimension + d] = (there[row] - values[row]) * step;
      }
    }
  }

  /// To a point of the batch that is being told. The slopes stay.
  void move_to(const Context& context, std::span<const double> point) {
    const std::span<const double> there = returned_at(context, point);
    values.assign(there.begin(), there.end());
  }

  void serialize(Serializer& state, const Context& context) {
    state.field("returned values", values);
    state.field("returned slopes", slopes);
    state.require((values.empty() || values.size() == context.problem.returned_constraints) &&
                      slopes.size() == values.size() * context.box.dimension(),
                  "returned slopes");
  }

  std::vector<double> values;
  std::vector<double> slopes;  ///< For each constraint and variable.

 private:
  static std::span<const double> returned_at(const Context& context, std::span<const double> point) {
    return context.screen->assessment_of(context.scales.to_user(point))
        .value()
        .constraints.last(context.problem.returned_constraints);
  }
};

}  // namespace blastopt::detail
