// The point of a polyhedron that is nearest to another, by the dual active-set method of Goldfarb and Idnani (1983).
//
// No library serves here: a run must have the same bits on every machine, and a constraint that cannot be met must be
// passed over, not end the work.
#pragma once

#include <span>
#include <vector>

#include "functions/facts.hpp"

namespace blastopt::detail {

/// The points z at which each of some rows, times z, lies within its limits.
class Polyhedron {
 public:
  /// It scales the rows and factorises the equalities among them, once for any limits. An equality's two limits must be
  /// the same.
  Polyhedron(std::vector<double> rows, std::size_t dimension, std::vector<bool> equalities);

  struct Nearest {
    std::vector<double> point;
    /// The way to it is the sum of the rows, each times its multiplier. That is positive at a lower limit.
    std::vector<double> multipliers;
    bool inside = true;  ///< Otherwise it meets only some of the limits.
  };

  [[nodiscard]] Nearest nearest(std::vector<double> from, std::span<const Interval> limits) const;

  /// The same from the origin, with each coordinate also kept within its `room`. It may not be quite the nearest.
  [[nodiscard]] Nearest shortest_step(std::span<const Interval> limits, std::span<const Interval> room) const;

 private:
  /// The rows that hold with equality, as R'Q: Q is orthonormal, and R upper triangular.
  struct ActiveSet {
    struct Member {
      std::size_t row;
      double sign;  ///< 1 at a lower limit, and -1 at an upper.
      std::vector<double> column_of_r;
      double multiplier = 0;
    };

    std::vector<Member> members{};
    std::vector<double> q{};

    /// Leaves the part of `normal` that is across all members, and returns its parts along the rows of Q.
    std::vector<double> split(std::span<double> normal) const;
    /// Turns those into parts along the members.
    void solve(std::span<double> parts) const;
    void add(Member member, std::span<const double> across, double length);
    void drop(std::size_t place, std::size_t dimension);
  };

  [[nodiscard]] std::span<const double> row(std::size_t k) const { return {&rows_[k * dimension_], dimension_}; }
  /// Moves the point onto one more limit. Returns false if the active ones forbid that.
  bool meet(ActiveSet& active, std::span<double> point, std::size_t k, double sign, double shortfall) const;
  [[nodiscard]] std::vector<double> rows_as_given() const;
  [[nodiscard]] Nearest step_by_pinning(std::vector<Interval> limits, std::span<const Interval> room) const;

  std::vector<double> rows_;  ///< Each of length 1, or 0.
  std::size_t dimension_;
  std::vector<bool> equalities_;
  std::vector<double> lengths_;  ///< Of the rows as they were given.
  ActiveSet factorised_;
};

}  // namespace blastopt::detail
