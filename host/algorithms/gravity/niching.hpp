// KGSA's work on the host: clustering agents, and keeping elites.
#pragma once

#include "host/algorithms/optimizer.hpp"
#include "host/support/random.hpp"
#include "host/support/rows.hpp"
#include "kernels/updates/elitism.hpp"

namespace blastopt::detail {

enum class Seeding : std::uint8_t { random, spread };

struct Clustering {
  std::vector<std::uint32_t> labels;
  std::size_t smallest = 0;  ///< The size of the smallest cluster.
};

/// Lloyd's K-means. `spread` is k-means++. If `abandon` says so, it stops short of converging.
Clustering k_means(const AlgebraKernels& kernels, Rows points, std::size_t clusters, Seeding seeding,
                   RandomGenerator& random, const Abandon& abandon);

/// The elitism of kernels/updates/elitism.hpp, on the host. If `abandon` says so, it stops short.
class Elitism {
 public:
  /// Takes the last generation, which must outlive it.
  Elitism(const InstructionSet& kernels, Rows points, std::span<const double> costs, const Abandon& abandon);

  /// One agent for each niche, and all that are this share of the way from the worst to the best; best first.
  std::vector<std::size_t> elites(std::size_t niches, double share);
  void inject(const KgsaUpdate& update, std::span<double> next_points, std::span<double> next_costs);

 private:
  class Crew;
  ElitismRoom room() { return {gaps_.data(), neighbours_.data(), elite_costs_.data()}; }

  const InstructionSet& kernels_;
  const Abandon& abandon_;
  Agents<const double> last_;
  std::vector<double> gaps_;
  std::vector<std::uint32_t> neighbours_;
  std::vector<double> elite_costs_;
};

}  // namespace blastopt::detail
