#include "host/algorithms/gravity/niching.hpp"

#include <algorithm>
#include <numeric>

namespace blastopt::detail {
namespace {

std::vector<double> first_centres(Rows points, std::size_t clusters, Seeding seeding, RandomGenerator& random) {
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  random.choose<std::size_t>(order, clusters);
  if (seeding == Seeding::spread) {
    std::vector<double> squares(points.size(), infinity);
    for (std::size_t k = 1; k < clusters; ++k) {
      for (std::size_t i = 0; i < squares.size(); ++i)
        squares[i] = std::min(squares[i], squared_distance(points[i], points[order[k - 1]]));
      double left = random.uniform() * std::accumulate(squares.begin(), squares.end(), 0.0);
      for (order[k] = 0; order[k] + 1 < squares.size() && left >= squares[order[k]]; ++order[k])
        left -= squares[order[k]];
    }
  }
  std::vector<double> centres;
  for (const std::size_t chosen : std::span(order).first(clusters))
    std::ranges::copy(points[chosen], std::back_inserter(centres));
  return centres;
}

}  // namespace

Clustering k_means(Rows points, std::size_t clusters, Seeding seeding, RandomGenerator& random,
                   const std::function<bool()>& abandon) {
  constexpr int most_steps = 100;
  const std::size_t dimension = points.dimension;
  std::vector<double> centres = first_centres(points, clusters, seeding, random);
  std::vector<std::uint32_t> labels(points.size());
  std::vector<std::size_t> sizes(clusters);
  std::vector<double> sums(centres.size());
  for (int step = 0; step < most_steps; ++step) {
    bool changed = step == 0;
    std::ranges::fill(sizes, 0);
    std::ranges::fill(sums, 0);
    for (std::size_t i = 0; i < labels.size(); ++i) {
      Best nearest;
      for (std::size_t k = 0; k < clusters; ++k)
        nearest.offer(k, squared_distance(points[i], Rows{centres, dimension}[k]));
      changed |= std::exchange(labels[i], static_cast<std::uint32_t>(nearest.index)) != nearest.index;
      ++sizes[nearest.index];
      for (std::size_t d = 0; d < dimension; ++d) sums[nearest.index * dimension + d] += points[i][d];
    }
    if (!changed || abandon()) break;
    for (std::size_t at = 0; at < centres.size(); ++at) {
      if (const std::size_t size = sizes[at / dimension]; size > 0) centres[at] = sums[at] / static_cast<double>(size);
    }
  }
  return {std::move(labels), std::ranges::min(sizes)};
}

std::vector<std::size_t> thin(Rows points, std::span<const double> costs, std::size_t count,
                              const std::function<bool()>& abandon) {
  std::vector<std::size_t> left(points.size());
  std::iota(left.begin(), left.end(), 0);
  const auto neighbour_of = [&](std::size_t i) {
    Best nearest{left[left[0] == i ? 1 : 0]};  // Any other, in case no distance is finite.
    for (const std::size_t j : left) {
      if (j != i) nearest.offer(j, squared_distance(points[i], points[j]));
    }
    return nearest;
  };
  // A neighbour that has gone still gives a lower bound, so it is looked up again only when it matters.
  std::vector<Best> neighbours(left.size(), Best{0, -1});
  std::vector<bool> gone(left.size());
  for (std::size_t step = 1; left.size() > count && (step % 64 != 0 || !abandon()); ++step) {
    const std::size_t a = *std::ranges::min_element(left, {}, [&](std::size_t i) { return neighbours[i].cost; });
    const std::size_t b = neighbours[a].index;
    if (neighbours[a].cost < 0 || gone[b]) {
      neighbours[a] = neighbour_of(a);
      continue;
    }
    const std::size_t worse = std::pair(costs[a], a) < std::pair(costs[b], b) ? b : a;
    gone[worse] = true;
    std::erase(left, worse);
  }
  return left;
}

}  // namespace blastopt::detail
