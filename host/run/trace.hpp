// How a run's best value fell, in memory that grows only with the logarithm of its length.
#pragma once

#include "host/files/serializer.hpp"

namespace blastopt::detail {

struct TraceRow {
  std::uint64_t evaluations = 0;
  double f = 0;
};

/// Keeps the first cost, and the last improvement in each stretch of evaluations.
class Trace {
 public:
  // By what factor each stretch ends later than the one before.
  static constexpr double hundred_a_decade = 1.023292992280754;
  static constexpr double ten_a_decade = 1.2589254117941673;

  explicit Trace(double growth) : growth_(growth) {}

  void note(std::uint64_t evaluations, double cost);

  /// The rows, as values, ending in the run's result. That may differ by rounding from the last costs that were noted,
  /// if those came from increments; it then takes their place.
  [[nodiscard]] std::vector<TraceRow> ending_with(std::uint64_t evaluations, double cost, bool maximize) const;

  void serialize(Serializer& state);

 private:
  double growth_;
  double stretch_end_ = 1;
  std::vector<std::uint64_t> evaluations_;
  std::vector<double> costs_;
};

/// With the heading `evaluations,best_f`.
std::string format_trace(std::span<const TraceRow> rows);

}  // namespace blastopt::detail
