// KGSA's work on the host: clustering agents, and thinning them to one for each niche.
#pragma once

#include "host/algorithms/optimizer.hpp"
#include "host/support/random.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

enum class Seeding : std::uint8_t { random, spread };

struct Clustering {
  std::vector<std::uint32_t> labels;
  std::size_t smallest = 0;  ///< The size of the smallest cluster.
};

/// Lloyd's K-means. `spread` is k-means++. If `abandon` says so, it stops short of converging.
Clustering k_means(const AlgebraKernels& kernels, Rows points, std::size_t clusters, Seeding seeding,
                   RandomGenerator& random, const Abandon& abandon);

/// Drops the worse of the two closest points until `count` are left, or `abandon` says to stop, and returns those.
std::vector<std::size_t> thin(const AlgebraKernels& kernels, Rows points, std::span<const double> costs,
                              std::size_t count, const Abandon& abandon);

}  // namespace blastopt::detail
