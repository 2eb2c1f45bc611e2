// Finds the points near a place, among points that come and go. It is a k-d tree whose leaves split as they fill.
//
// Its answers are exactly those of comparing every point, whatever the order in which they came. So a run that is
// resumed, and builds the tree afresh, goes on as it would have.
#pragma once

#include <functional>

#include "host/algorithms/search_box.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

/// Distances are in the box scaled to [-1, 1]. Not for several threads at once.
class PointIndex {
 public:
  using Filter = std::function<bool(std::uint32_t)>;

  struct Neighbour {
    double squared_distance;
    std::uint32_t number;

    [[nodiscard]] double distance() const { return std::sqrt(squared_distance); }
    bool operator<(const Neighbour& other) const {
      return squared_distance < other.squared_distance ||
             (squared_distance == other.squared_distance && number < other.number);
    }
  };

  /// The box must outlive it.
  explicit PointIndex(const SearchBox& box) : box_(&box), nodes_(1), place_(box.free.size()) {}

  void insert(std::uint32_t number, std::span<const double> x);
  /// Takes the point as it was inserted.
  void erase(std::uint32_t number, std::span<const double> x);

  /// Up to `count` of the points within `reach` that pass the filter: nearest first, and the lower number of equals.
  /// They stay valid until the next call.
  [[nodiscard]] std::span<const Neighbour> nearest(std::span<const double> x, std::size_t count,
                                                   const Filter& filter = {}, double reach = infinity) const;

 private:
  struct Node {
    std::size_t below = 0;  ///< The half below the cut; the other follows it. A leaf has 0.
    std::size_t axis = 0;
    double cut = 0;
    std::vector<std::uint32_t> numbers{};
    std::vector<double> cells{};  ///< A row for each.
  };
  struct Query;

  /// Into `place_`.
  std::span<const double> scaled(std::span<const double> x) const;
  [[nodiscard]] std::size_t leaf_of(std::span<const double> place) const;
  void split(std::size_t leaf);
  void search(const Node& node, Query& query) const;
  void offer(Neighbour neighbour, Query& query) const;

  const SearchBox* box_;
  std::vector<Node> nodes_;
  // Room that each call uses afresh.
  mutable std::vector<double> place_;
  mutable std::vector<Neighbour> found_;
};

}  // namespace blastopt::detail
