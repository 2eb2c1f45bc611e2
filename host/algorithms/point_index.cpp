#include "host/algorithms/point_index.hpp"

namespace blastopt::detail {
namespace {

/// Reading so many costs about what descending further would.
constexpr std::size_t points_in_a_full_leaf = 32;

}  // namespace

struct PointIndex::Query {
  std::size_t count;
  const Filter& filter;
  Neighbour worst;  ///< Only what comes before this is of use.
};

std::span<const double> PointIndex::scaled(std::span<const double> x) const {
  for (std::size_t k = 0; k < place_.size(); ++k) {
    const std::size_t d = box_->free[k];
    place_[k] = 2 * (x[d] - box_->lower[d]) / box_->width(d);
  }
  return place_;
}

std::size_t PointIndex::leaf_of(std::span<const double> place) const {
  std::size_t at = 0;
  while (nodes_[at].below > 0) at = nodes_[at].below + (place[nodes_[at].axis] < nodes_[at].cut ? 0 : 1);
  return at;
}

void PointIndex::insert(std::uint32_t number, std::span<const double> x) {
  const std::span<const double> place = scaled(x);
  const std::size_t at = leaf_of(place);
  Node& leaf = nodes_[at];
  leaf.numbers.push_back(number);
  leaf.cells.insert(leaf.cells.end(), place.begin(), place.end());
  if (leaf.numbers.size() % points_in_a_full_leaf == 0) split(at);
}

void PointIndex::erase(std::uint32_t number, std::span<const double> x) {
  Node& leaf = nodes_[leaf_of(scaled(x))];
  const auto variables = std::ssize(box_->free);
  const auto row = std::ranges::find(leaf.numbers, number) - leaf.numbers.begin();
  leaf.numbers.erase(leaf.numbers.begin() + row);
  leaf.cells.erase(leaf.cells.begin() + row * variables, leaf.cells.begin() + (row + 1) * variables);
}

/// In the middle of its widest axis. Points that all coincide stay together.
void PointIndex::split(std::size_t leaf) {
  const std::size_t variables = box_->free.size();
  Node parent{.below = nodes_.size()};
  const std::vector<double>& cells = nodes_[leaf].cells;
  double widest = 0;
  for (std::size_t axis = 0; axis < variables; ++axis) {
    double low = infinity;
    double high = -infinity;
    for (std::size_t at = axis; at < cells.size(); at += variables) {
      low = std::min(low, cells[at]);
      high = std::max(high, cells[at]);
    }
    if (high - low <= widest) continue;
    widest = high - low;
    parent.axis = axis;
    parent.cut = low + widest / 2 > low ? low + widest / 2 : high;
  }
  if (widest == 0) return;
  const Node old = std::exchange(nodes_[leaf], parent);
  for (int half = 0; half < 2; ++half) {
    nodes_.emplace_back().numbers.reserve(old.numbers.size());
    nodes_.back().cells.reserve(old.cells.size());
  }
  for (std::size_t row = 0; row < old.numbers.size(); ++row) {
    const std::span<const double> place = Rows{old.cells, variables}[row];
    Node& half = nodes_[parent.below + (place[parent.axis] < parent.cut ? 0 : 1)];
    half.numbers.push_back(old.numbers[row]);
    half.cells.insert(half.cells.end(), place.begin(), place.end());
  }
}

std::span<const PointIndex::Neighbour> PointIndex::nearest(std::span<const double> x, std::size_t count,
                                                           const Filter& filter, double reach) const {
  scaled(x);
  found_.clear();
  Query query{count, filter, {reach * reach, UINT32_MAX}};
  if (count > 0) search(nodes_[0], query);
  return found_;
}

void PointIndex::search(const Node& node, Query& query) const {
  if (node.below > 0) {
    const double above = place_[node.axis] - node.cut;
    search(nodes_[node.below + (above < 0 ? 0 : 1)], query);
    if (above * above <= query.worst.squared_distance) search(nodes_[node.below + (above < 0 ? 1 : 0)], query);
    return;
  }
  // Listing those within reach first spares most points a branch that no predictor could learn.
  const Rows places{node.cells, place_.size()};
  for (std::size_t first = 0; first < node.numbers.size(); first += points_in_a_full_leaf) {
    Neighbour listed[points_in_a_full_leaf];
    std::size_t count = 0;
    for (std::size_t row = first; row < std::min(first + points_in_a_full_leaf, node.numbers.size()); ++row) {
      listed[count] = {squared_distance(places[row], place_), node.numbers[row]};
      count += listed[count].squared_distance <= query.worst.squared_distance ? 1 : 0;
    }
    for (const Neighbour& neighbour : std::span(listed, count)) offer(neighbour, query);
  }
}

void PointIndex::offer(Neighbour neighbour, Query& query) const {
  if (!(neighbour < query.worst) || (query.filter && !query.filter(neighbour.number))) return;
  if (found_.size() < query.count) found_.emplace_back();
  std::size_t place = found_.size() - 1;
  for (; place > 0 && neighbour < found_[place - 1]; --place) found_[place] = found_[place - 1];
  found_[place] = neighbour;
  if (found_.size() == query.count) query.worst = found_.back();
}

}  // namespace blastopt::detail
