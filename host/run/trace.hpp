// How a run's best value fell, in memory that grows only with the logarithm of its length.
#pragma once

#include "host/files/serializer.hpp"

namespace blastopt::detail {

struct TraceRow {
  std::uint64_t evaluations = 0;
  double f = 0;
  double seconds = 0;  ///< Since the run began, or was resumed.
};

/// Keeps the first cost, and the last improvement in each stretch of evaluations.
class Trace {
 public:
  /// With a hundred stretches in a decade.
  Trace() = default;
  /// With ten. If the best value is known, it also keeps the improvement that first reaches each of COCO's targets,
  /// which are five to a decade of the error, from 1e2 to 1e-8.
  static Trace of_a_sweep(std::optional<double> optimum, bool maximize);

  [[nodiscard]] bool has_reached(double cost) const { return !costs_.empty() && costs_.back() <= cost; }
  /// Takes a lower cost than the last.
  void note(std::uint64_t evaluations, double cost, double seconds);

  /// The rows, as values, ending in the run's result. That may differ by rounding from the last costs that were noted,
  /// if those came from increments; it then takes their place.
  [[nodiscard]] std::vector<TraceRow> ending_with(std::uint64_t evaluations, double cost, bool maximize) const;

  void serialize(Serializer& state);

 private:
  double growth_ = 1.023292992280754;  ///< By what factor each stretch ends later than the one before.
  double stretch_end_ = 1;
  double least_cost_ = 0;
  std::span<const double> targets_;  ///< The errors that are yet to be reached.
  bool keeps_last_ = false;
  std::vector<std::uint64_t> evaluations_;
  std::vector<double> costs_;
  std::vector<double> seconds_;
};

/// With the heading `evaluations,best_f`.
std::string format_trace(std::span<const TraceRow> rows);

}  // namespace blastopt::detail
