#include "host/algorithms/gravity/niching.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "kernels/point_cloud.hpp"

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

Clustering k_means(const AlgebraKernels& kernels, Rows points, std::size_t clusters, Seeding seeding,
                   RandomGenerator& random, const Abandon& abandon) {
  constexpr int most_steps = 100;
  if (clusters == 1) return {std::vector<std::uint32_t>(points.size()), points.size()};
  const std::size_t dimension = points.dimension;
  std::vector<double> centres = first_centres(points, clusters, seeding, random);
  std::vector<std::uint32_t> labels(points.size());
  std::vector<std::size_t> sizes(clusters);
  std::vector<double> sums(centres.size());
  for (int step = 0; step < most_steps; ++step) {
    bool changed = step == 0;
    std::ranges::fill(sizes, 0);
    std::ranges::fill(sums, 0);
    const PointCloud cloud(kernels, centres, dimension);
    for (std::size_t i = 0; i < labels.size(); ++i) {
      const Best nearest = cloud.nearest(points[i]);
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

std::vector<std::size_t> thin(const AlgebraKernels& kernels, Rows points, std::span<const double> costs,
                              std::size_t count, const Abandon& abandon) {
  // The best point is never the worse of two.
  if (count == 1) return {static_cast<std::size_t>(std::ranges::min_element(costs) - costs.begin())};
  PointCloud cloud(kernels, points.cells, points.dimension);
  // Each point that is left, by the squared distance to its neighbour. A neighbour that has gone still gives a lower
  // bound, so it is looked up again only when it matters.
  using Pair = std::tuple<double, std::uint32_t, std::uint32_t>;
  std::priority_queue<Pair, std::vector<Pair>, std::greater<>> closest;
  const auto look_up = [&](std::uint32_t i) {
    cloud.hide(i);
    const Best neighbour = cloud.nearest(points[i]);
    cloud.set(i, points[i]);
    closest.emplace(neighbour.cost, i, neighbour.index);
  };
  auto ending = [&, step = 0]() mutable { return ++step % 64 == 0 && abandon(); };
  std::vector<bool> gone(points.size());
  for (std::uint32_t i = 0; i < gone.size() && !ending(); ++i) look_up(i);
  for (std::size_t left = gone.size(); left > count && closest.size() >= left && !ending();) {
    const auto [squared, a, b] = closest.top();
    if (gone[a] || (gone[b] && squared < infinity)) {
      closest.pop();
      if (!gone[a]) look_up(a);
      continue;
    }
    // Where no distance is finite, there is no neighbour to compare with.
    const std::size_t worse = squared < infinity && std::pair(costs[a], a) < std::pair(costs[b], b) ? b : a;
    gone[worse] = true;
    cloud.hide(worse);
    --left;
  }
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < gone.size(); ++i) {
    if (!gone[i]) kept.push_back(i);
  }
  return kept;
}

}  // namespace blastopt::detail
