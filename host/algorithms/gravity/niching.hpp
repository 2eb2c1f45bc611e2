// KGSA's work on the host: clustering agents, and thinning them to one for each niche.
#pragma once

#include "host/algorithms/optimizer.hpp"
#include "host/support/dice.hpp"

namespace blastopt::detail {

/// Points, a row each.
struct Rows {
  std::span<const double> cells;
  std::size_t dimension;

  [[nodiscard]] std::size_t size() const { return cells.size() / dimension; }
  [[nodiscard]] std::span<const double> operator[](std::size_t row) const {
    return cells.subspan(row * dimension, dimension);
  }
};

inline double squared_distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t d = 0; d < a.size(); ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return sum;
}

enum class Seeding : std::uint8_t { random, spread };

struct Clustering {
  std::vector<std::uint32_t> labels;
  std::size_t smallest = 0;  ///< The size of the smallest cluster.
};

/// Lloyd's K-means. `spread` is k-means++. If `abandon` says so, it stops short of converging.
Clustering k_means(Rows points, std::size_t clusters, Seeding seeding, Dice& dice,
                   const std::function<bool()>& abandon);

/// Drops the worse of the two closest points until `keep` are left, or `abandon` says to stop, and returns those.
std::vector<std::size_t> thin(Rows points, std::span<const double> costs, std::size_t keep,
                              const std::function<bool()>& abandon);

}  // namespace blastopt::detail
