#include "host/algorithms/gravity/niching.hpp"

#include <algorithm>
#include <numeric>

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
      const Best nearest = cloud.nearest(points[i].data());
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

/// One thread, with vector kernels for the searches.
class Elitism::Crew {
 public:
  explicit Crew(const Elitism& owner) : kernels_(owner.kernels_), abandon_(owner.abandon_) {}

  template <class Work>
  void each(std::size_t count, const Work& work) {
    for (std::size_t k = 0; k < count; ++k) work(k);
  }
  template <class Work>
  void once(const Work& work) {
    work();
  }
  Best least(const double* numbers, std::size_t count) { return kernels_.f64.best(numbers, count, false); }
  template <class Double>
  PointCloud cloud(const Agents<Double>& agents) {
    return {kernels_.algebra, {agents.rows, agents.count * agents.dimension}, agents.dimension};
  }
  bool ending() { return ended_ = ended_ || (++steps_ % 64 == 0 && abandon_()); }

 private:
  const InstructionSet& kernels_;
  const Abandon& abandon_;
  std::size_t steps_ = 0;
  bool ended_ = false;
};

Elitism::Elitism(const InstructionSet& kernels, Rows points, std::span<const double> costs, const Abandon& abandon)
    : kernels_(kernels),
      abandon_(abandon),
      last_{points.cells.data(), costs.data(), costs.size(), points.dimension},
      gaps_(whole_strips(costs.size())),
      neighbours_(costs.size()),
      elite_costs_(gaps_.size()) {}

std::vector<std::size_t> Elitism::elites(std::size_t niches, double share) {
  Crew crew(*this);
  choose_elites(crew, last_, niches, share, room());
  std::vector<std::size_t> chosen;
  for (std::size_t agent = 0; agent < last_.count; ++agent) {
    if (!std::isnan(elite_costs_[agent])) chosen.push_back(agent);
  }
  std::ranges::stable_sort(chosen, {}, [&](std::size_t agent) { return elite_costs_[agent]; });
  return chosen;
}

void Elitism::inject(const KgsaUpdate& update, std::span<double> next_points, std::span<double> next_costs) {
  Crew crew(*this);
  choose_elites(crew, last_, update.clusters, update.elite_share, room());
  inject_elites(crew, last_, {next_points.data(), next_costs.data(), last_.count, last_.dimension}, update.injects_once,
                room());
}

}  // namespace blastopt::detail
