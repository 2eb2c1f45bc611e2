// Samples the box, and picks out the points that lie in a basin with no better point.
#pragma once

#include "host/algorithms/cmaes/strategy.hpp"
#include "host/algorithms/peaks/atlas.hpp"

namespace blastopt::detail {

class Survey {
 public:
  explicit Survey(Context& context) : context_(context) {}

  [[nodiscard]] bool busy() const { return !sample_.empty() || !trials_.empty(); }
  [[nodiscard]] bool has_seed() const { return !busy() && !seeds_.empty(); }

  /// Draws a sample twice as large as the last, and forgets any seeds that are left.
  void begin(const std::vector<Candidate>& optima);

  /// While it is busy.
  void ask(Batch& batch);
  /// Takes its own costs from the front of `costs`. Basins that the atlas closes get no seed.
  void tell(std::span<const double>& costs, const Atlas& atlas);

  /// The best that is left.
  [[nodiscard]] const Candidate& next_seed() const { return points_[seeds_.back()]; }
  Launch take_seed();

  void keep(Archive& archive);

 private:
  /// A point that has met a hill on the way to each of its first `neighbour` better neighbours.
  struct Trial {
    std::uint32_t point;
    std::uint32_t neighbour;
    std::uint32_t probe;
  };

  void select(std::span<const double> costs, std::vector<Candidate> known);
  [[nodiscard]] std::size_t most_neighbours() const;
  [[nodiscard]] const Candidate& neighbour_of(const Trial& trial) const;
  /// Takes the cost of its probe, and returns whether it needs another.
  bool advance(Trial& trial, double probed);

  Context& context_;
  std::size_t size_ = 0;
  std::vector<double> sample_;             ///< A row for each point that awaits its cost.
  std::vector<Candidate> points_;          ///< The best of the sample, and the known minima, best first.
  std::vector<std::uint32_t> neighbours_;  ///< For each of those, its nearest better ones.
  std::vector<Trial> trials_;
  std::vector<std::uint32_t> seeds_;  ///< Worst first.
  double spacing_ = 1;                ///< Between points, if they were evenly spread in the box scaled to [-1, 1].
  std::vector<double> probes_;
};

}  // namespace blastopt::detail
