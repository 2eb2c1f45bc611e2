// The one mapping between the user's variables and the search's coordinates, a variable at a time.
//
// A logarithmic variable is e^u. One with an open end is centre + unit sinh(sinh u): that is even near the centre, so
// it keeps its digits there, and then so steep that half of the search's box lies within 300 units and the rest reaches
// 1e30. Any other variable is its own coordinate.
#pragma once

#include "host/problem/problem.hpp"

namespace blastopt::detail {

class Scales {
 public:
  /// None is mapped. The box must outlive this.
  explicit Scales(const Landscape& box) : box_(&box) {}
  /// A variable whose range spans the factor `wide` or more is also mapped: by its logarithm if it is positive, and
  /// otherwise as if it were open. The start may be empty; it sets the unit. The problem must outlive this.
  explicit Scales(const Problem& problem, std::span<const double> start = {}, double wide = infinity);

  [[nodiscard]] bool is_identity() const { return axes_.empty(); }
  [[nodiscard]] bool maps(std::size_t d) const { return !is_identity() && axes_[d].kind != Kind::linear; }
  /// The variables that are mapped only for being wide.
  [[nodiscard]] const std::vector<std::size_t>& widened() const { return widened_; }
  /// Of the search's coordinate.
  [[nodiscard]] Interval range(std::size_t d) const;

  // Both stay in their box. The bounds and the start come back exactly.
  [[nodiscard]] double to_user(std::size_t d, double u) const;
  [[nodiscard]] double to_search(std::size_t d, double x) const;
  /// Of points, a row each.
  [[nodiscard]] std::vector<double> to_user(std::span<const double> rows) const;
  [[nodiscard]] std::vector<double> to_search(std::span<const double> rows) const;

  /// What a whole width of the search's box would come to in the user's units, at the slope that the mapping has at x.
  [[nodiscard]] double width_at(std::size_t d, double x) const;

 private:
  enum class Kind : std::uint8_t { linear, logarithmic, hyperbolic };

  struct Axis {
    Kind kind = Kind::linear;
    double centre = 0;
    double unit = 1;
    Interval range{};
    double start = not_a_number;
    double start_coordinate = not_a_number;

    [[nodiscard]] double coordinate_of(double x) const;
  };

  void set_axis(std::size_t d, Kind kind, std::span<const double> start);

  const Landscape* box_;
  std::vector<Axis> axes_;  ///< Empty if all would be linear.
  std::vector<std::size_t> widened_;
};

}  // namespace blastopt::detail
