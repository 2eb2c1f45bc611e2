// The slopes of the cost at a point, from finite differences that are one batch. Lengths are in box widths, and lists
// run over the free variables.
//
// Forward differences take one point for each variable. Central ones take two, and also measure the curvature along
// each variable and the roughness: the part of the costs that no smooth function explains, whether it comes from
// rounding, noise or a kink. Those two set the next steps (Gill, Murray and Wright, "Practical Optimization", 8.6).
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

class Differences {
 public:
  /// The first steps are a small part of `reach`. With `by_terms`, it must have its batches to itself.
  Differences(Context& context, double reach, bool by_terms);

  static std::size_t points_for(std::size_t variables, bool central);

  /// The first must be central. The point must stay as it is until `tell`.
  void ask(Batch& batch, const Candidate& point, bool central);
  [[nodiscard]] std::size_t points_asked() const { return changes_.ends.size(); }
  void tell(std::span<const double> costs, const Candidate& point);

  [[nodiscard]] const std::vector<double>& slopes() const { return slopes_; }
  /// As the last central differences found them. Each is positive.
  [[nodiscard]] const std::vector<double>& curvatures() const { return curvatures_; }
  /// How far a cost near this one may be off.
  [[nodiscard]] double roughness_at(double cost) const;
  /// Whether the last central differences were smooth at their own scale, so that shorter ones would show more.
  [[nodiscard]] bool resolved() const { return resolved_; }
  /// How many central differences in a row have found every curvature as it was.
  [[nodiscard]] std::uint32_t confirmations() const { return confirmations_; }
  /// The cost of moving a point by the last few digits of its coordinates.
  [[nodiscard]] double grain_at(const Candidate& point) const;
  /// The length of a forward difference there.
  [[nodiscard]] double forward_step(std::size_t k, const Candidate& point) const;

  void serialize(Serializer& state);

 private:
  [[nodiscard]] double shortest_step(std::size_t k, const Candidate& point) const;
  [[nodiscard]] double central_step(std::size_t k, const Candidate& point) const;
  void add_change(std::uint32_t d, double value);
  void add_roughness_probes(const Candidate& point);
  [[nodiscard]] double offset_of(std::size_t row, const Candidate& point) const;
  void tell_central(std::span<const double> costs, const Candidate& point);
  void measure_roughness(std::span<const double> probes, double cost);

  Context* context_;
  Increments* increments_;
  double epsilon_;
  double first_step_;

  std::vector<double> slopes_;
  std::vector<double> curvatures_;  ///< Empty until the first differences are told.
  double roughness_ = 0;            ///< As measured,
  double measured_cost_ = 0;        ///< and the size of the costs there.
  bool resolved_ = true;
  std::uint32_t confirmations_ = 0;

  // The batch that awaits its costs.
  bool central_ = false;
  Changes changes_;
  Tally tally_;
};

}  // namespace blastopt::detail
