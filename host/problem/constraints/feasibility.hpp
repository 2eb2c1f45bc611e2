// Moves points to where they meet the constraints, if it can. Points and slopes are in the user's units.
//
// Linear constraints and formulas have exact slopes. A callback's cost a call for each variable, so they are kept from
// one point to the next, corrected by each step (Broyden, 1965), and measured afresh only now and then. What becomes of
// a point therefore depends on those before it, and each run has a Feasibility of its own.
#pragma once

#include "host/problem/constraints/polyhedron.hpp"
#include "host/problem/constraints/whole_moves.hpp"
#include "host/problem/scales.hpp"

namespace blastopt::detail {

/// How much work a point is worth.
struct Effort {
  int steps;
  int measurements;  ///< Of a callback's slopes.
  bool moves_integers;
  /// Whether it measures only as often as the points so far have paid for, and falls back on the anchor.
  bool thrifty;
};

inline constexpr Effort effort_for_any_point{12, 2, true, true};

/// The length of a forward difference along a variable: about the root of `epsilon`, times its size.
double difference_step(std::span<const double> x, std::size_t d, double width, double epsilon);

class Feasibility {
 public:
  /// The problem must outlive it. Distances are measured on its scales, for which it needs the run's start.
  Feasibility(const Problem& problem, const Hardware& hardware, std::span<const double> start = {});

  [[nodiscard]] Constraints& constraints() { return constraints_; }
  [[nodiscard]] const Constraints& constraints() const { return constraints_; }
  /// The variables that are neither fixed nor integers.
  [[nodiscard]] const std::vector<std::size_t>& continuous() const { return continuous_; }

  /// Rounds integer variables, after a built-in's own repair.
  void round(std::span<double> rows) const;
  /// Takes a rounded point with the values of its constraints, and changes both. A feasible one stays as it is. `asked`
  /// is the point before rounding, which tells where integers would rather go.
  void repair(std::span<double> x, std::span<double> values, std::span<const double> asked,
              Effort effort = effort_for_any_point);
  /// Does all that, and says whether the point is then feasible.
  bool admit(std::span<double> x);

  /// Takes a callback's slopes along the continuous variables from one who knows them better.
  void adopt_slopes(std::span<const double> slopes);
  /// For each row and variable: those at this point, or a callback's as they stand. There may be none.
  const std::vector<double>& slopes_at(std::span<const double> x, std::span<const double> values);

  void serialize(Serializer& state);

 private:
  struct Point {
    std::vector<double> x;
    std::vector<double> values;
  };

  Point evaluated(std::vector<double> x);
  [[nodiscard]] bool is_feasible(const Point& point) const { return constraints_.violation_of(point.values) == 0; }
  [[nodiscard]] std::span<double> slopes_of(std::size_t row) {
    return std::span(slopes_).subspan(row * box_.dimension(), box_.dimension());
  }
  [[nodiscard]] bool can_afford_slopes() const;
  void measure_slopes(const Point& point);
  void correct_slopes(const Point& from, const Point& to);

  void project(Point& point, Effort effort);
  std::vector<double> newton_step(const Point& point, bool& in_reach);
  [[nodiscard]] double distance_from_feasible(const Point& point) const;
  void move_integers(Point& point, std::span<const double> asked);

  void note_depth(std::span<const double> x, std::span<const double> values);
  [[nodiscard]] double feasible_share(const Point& point) const;
  void retract(Point& point);

  const Problem& problem_;
  const Landscape& box_;
  Scales scales_;
  Constraints constraints_;
  std::vector<std::size_t> continuous_;
  const bool costly_;

  std::vector<double> slopes_;  ///< For each row and variable. It is empty if no point is to be moved.
  bool measured_ = false;       ///< Whether a callback's are there.
  bool trusted_ = false;        ///< Whether they served for the last point that needed them.
  double savings_ = 0;          ///< The calls that may go to measuring them.
  Point anchor_;                ///< The feasible point that lies deepest inside; empty until there is one.
  double anchor_depth_ = -infinity;

  // Of the last Newton step. Linear constraints on linear scales keep them for good.
  std::optional<Polyhedron> polyhedron_;
  std::vector<double> widths_;     ///< Of the continuous variables.
  std::vector<double> steepness_;  ///< Of each row, over those widths.
};

}  // namespace blastopt::detail
