#include "host/algorithms/peaks/neighbours.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace blastopt::detail {

EarlierNeighbours::EarlierNeighbours(Rows points)
    : dimension_(points.dimension), nodes_{{0, points.size()}}, order_(points.size()), place_(points.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  for (std::size_t number = 0; number < nodes_.size() && !order_.empty(); ++number) split(number, points);
  for (std::uint32_t place = 0; place < order_.size(); ++place) {
    place_[order_[place]] = place;
    cells_.insert(cells_.end(), points[order_[place]].begin(), points[order_[place]].end());
  }
}

void EarlierNeighbours::split(std::size_t number, Rows points) {
  constexpr std::size_t most_in_a_leaf = 32;  // Reading so many costs about what descending further would.
  Node& node = nodes_[number];
  const std::span<std::uint32_t> own = std::span(order_).subspan(node.begin, node.end - node.begin);
  node.earliest = std::ranges::min(own);
  if (own.size() <= most_in_a_leaf) {
    std::ranges::sort(own);
    return;
  }
  // Nodes are numbered level by level, and the levels take the axes in turn.
  node.axis = (std::bit_width(number + 1) - 1) % dimension_;
  const auto coordinate = [&](std::uint32_t point) { return points[point][node.axis]; };
  const std::size_t half = own.size() / 2;
  std::ranges::nth_element(own, own.begin() + static_cast<std::ptrdiff_t>(half), {}, coordinate);
  node.cut = coordinate(own[half]);
  node.lower_half = nodes_.size();
  nodes_.insert(nodes_.end(), {{node.begin, node.begin + half}, {node.begin + half, node.end}});
}

void EarlierNeighbours::find(std::uint32_t point, std::span<std::uint32_t> nearest) const {
  if (nearest.empty()) return;
  Found found(nearest.size(), {infinity, 0});
  search(nodes_[0], point, Rows{cells_, dimension_}[place_[point]], found);
  for (std::size_t k = 0; k < nearest.size(); ++k) nearest[k] = found[k].second;
}

void EarlierNeighbours::search(const Node& node, std::uint32_t point, std::span<const double> x, Found& found) const {
  if (node.earliest >= point) return;
  if (node.lower_half > 0) {
    const double above = x[node.axis] - node.cut;
    search(nodes_[node.lower_half + (above < 0 ? 0 : 1)], point, x, found);
    if (above * above <= found.back().first) search(nodes_[node.lower_half + (above < 0 ? 1 : 0)], point, x, found);
    return;
  }
  for (std::size_t place = node.begin; place < node.end && order_[place] < point; ++place) {
    const std::pair entry(squared_distance(Rows{cells_, dimension_}[place], x), order_[place]);
    if (entry >= found.back()) continue;
    found.pop_back();
    found.insert(std::ranges::upper_bound(found, entry), entry);
  }
}

}  // namespace blastopt::detail
