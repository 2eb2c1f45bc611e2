// Finds the nearest of the points that come earlier in a list. It is a k-d tree whose nodes know their earliest point,
// which those of general libraries do not.
#pragma once

#include <cstdint>
#include <vector>

#include "functions/maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

class EarlierNeighbours {
 public:
  explicit EarlierNeighbours(Rows points);

  /// Nearest first, and the earlier of equals. There must be as many earlier points as `nearest` has room for.
  void find(std::uint32_t point, std::span<std::uint32_t> nearest) const;

 private:
  struct Node {
    std::size_t begin;
    std::size_t end;
    std::uint32_t earliest = 0;
    std::size_t lower_half = 0;  ///< The upper follows it. A leaf has 0.
    std::size_t axis = 0;
    double cut = 0;
  };
  /// Squared distances and points, in order.
  using Found = std::vector<std::pair<double, std::uint32_t>>;

  void split(std::size_t number, Rows points);
  void search(const Node& node, std::uint32_t point, std::span<const double> x, Found& found) const;

  std::size_t dimension_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> order_;  ///< The points, leaf by leaf.
  std::vector<std::uint32_t> place_;  ///< Of each point in that order.
  std::vector<double> cells_;         ///< Their rows, in that order.
};

}  // namespace blastopt::detail
