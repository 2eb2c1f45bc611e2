// Finds the lowest cost along a line, from costs alone. A trial costs one evaluation, and a gradient one for each
// variable, so it is worth coming much closer than a search with free gradients would.
#pragma once

#include "host/algorithms/candidate.hpp"

namespace blastopt::detail {

class LineSearch {
 public:
  /// At length 0 the line has this cost and a negative slope.
  void start(double cost, double slope);
  /// `count` lengths to try at once: the one that is wanted, and others around it.
  [[nodiscard]] std::vector<double> lengths_around(double length, std::size_t count) const;
  void note(std::span<const double> lengths, std::span<const double> costs);

  /// The next length to try. There is none if that would add less than `accuracy` times the gain so far, or if a gain
  /// would be lost in the `noise`.
  [[nodiscard]] std::optional<double> next(double accuracy, double noise) const;
  /// 0 if no trial was lower than the start.
  [[nodiscard]] double best_length() const { return lengths_[best()]; }
  [[nodiscard]] double best_cost() const { return costs_[best()]; }

  void serialize(Serializer& state);

 private:
  [[nodiscard]] std::size_t best() const { return best_of<double>(costs_, false).index; }

  double slope_ = 0;
  std::uint32_t rounds_ = 0;
  std::vector<double> lengths_ = {0};  ///< In order.
  std::vector<double> costs_ = {0};
};

}  // namespace blastopt::detail
