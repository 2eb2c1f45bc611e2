// The best point of a run so far.
#pragma once

#include "host/algorithms/candidate.hpp"

namespace blastopt::detail {

class Optimizer;

/// What the cost of an infeasible point does not tell.
struct Infeasibility {
  double value;  ///< The objective's own; NaN if it has not been called there.
  double violation;
};

class Incumbent {
 public:
  /// False while every value has been NaN or infinitely bad.
  [[nodiscard]] bool exists() const { return cost_ < infinity; }
  /// If not, it is the point that breaks the constraints least.
  [[nodiscard]] bool feasible() const { return exists() && !infeasibility_; }
  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] const std::optional<Infeasibility>& infeasibility() const { return infeasibility_; }
  /// Empty unless it exists.
  [[nodiscard]] std::vector<double> point() const;
  [[nodiscard]] Candidate candidate() const { return {point(), cost_}; }

  void replace(const std::vector<double>& x, double cost, std::optional<Infeasibility> infeasibility);
  /// Becomes the same as another, with its point in other coordinates.
  void follow(const Incumbent& other, const std::vector<double>& x) { replace(x, other.cost_, other.infeasibility_); }

  /// Copying a long point at every improvement would cost more than finding it. So a feasible one may be left with an
  /// optimiser, as the best of its population.
  void leave_with(const Optimizer& holder, double cost);
  /// Call this before that population is dropped.
  void take_copy();

  void serialize(Serializer& state, const SearchBox& box);

 private:
  std::vector<double> x_;
  double cost_ = infinity;
  std::optional<Infeasibility> infeasibility_;
  const Optimizer* holder_ = nullptr;
};

}  // namespace blastopt::detail
