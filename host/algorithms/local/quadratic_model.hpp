// A Hessian that learns by BFGS, and the minimum of its quadratic model within linear limits.
#pragma once

#include "host/algorithms/candidate.hpp"
#include "host/problem/constraints/polyhedron.hpp"

namespace blastopt::detail {

/// A dense model takes time with the cube of its size. A larger one has one curvature for all directions: that of the
/// last step (Barzilai and Borwein, 1988).
inline constexpr std::size_t largest_dense_model = 200;

class QuadraticModel {
 public:
  explicit QuadraticModel(std::size_t size) : size_(size), hessian_(is_dense() ? size * size : 1) {}

  /// Gives it the same curvature in every direction.
  void reset(double curvature);
  /// Whether it has learnt nothing since.
  [[nodiscard]] bool is_fresh() const { return fresh_; }
  [[nodiscard]] double curvature_along(std::size_t k) const { return hessian_[is_dense() ? k * size_ + k : 0]; }
  /// With Powell's damping (1978), which keeps it positive definite.
  void learn(std::span<const double> step, std::vector<double> slope_change);

  /// The step at which `rows` times it lie within their limits, and each coordinate within its room. The multipliers
  /// are those of the rows. There is none if rounding has spoilt the Hessian.
  [[nodiscard]] std::optional<Polyhedron::Nearest> minimum(std::vector<double> gradient, std::vector<double> rows,
                                                           std::vector<bool> equalities, std::vector<Interval> limits,
                                                           std::span<const Interval> room) const;

  void serialize(Serializer& state);

 private:
  [[nodiscard]] bool is_dense() const { return size_ <= largest_dense_model; }

  std::size_t size_;
  std::vector<double> hessian_;
  bool fresh_ = true;
};

}  // namespace blastopt::detail
