// A dense Hessian that learns by BFGS, and the minimum of its quadratic model within linear limits.
#pragma once

#include "host/algorithms/candidate.hpp"
#include "host/problem/constraints/polyhedron.hpp"

namespace blastopt::detail {

class QuadraticModel {
 public:
  explicit QuadraticModel(std::size_t size) : size_(size), hessian_(size * size) {}

  /// Gives it the same curvature in every direction.
  void reset(double curvature);
  /// Whether it has learnt nothing since.
  [[nodiscard]] bool is_fresh() const { return fresh_; }
  [[nodiscard]] double curvature_along(std::size_t k) const { return hessian_[k * size_ + k]; }
  /// With Powell's damping (1978), which keeps it positive definite.
  void learn(std::span<const double> step, std::vector<double> slope_change);

  /// The step at which `rows` times it lie within their limits, and each coordinate within its room. The multipliers
  /// are those of the rows. There is none if rounding has spoilt the Hessian.
  [[nodiscard]] std::optional<Polyhedron::Nearest> minimum(std::vector<double> gradient, std::vector<double> rows,
                                                           std::vector<bool> equalities, std::vector<Interval> limits,
                                                           std::span<const Interval> room) const;

  void serialize(Serializer& state);

 private:
  std::size_t size_;
  std::vector<double> hessian_;
  bool fresh_ = true;
};

}  // namespace blastopt::detail
