// Hill-valley clustering, after HillVallEA. It samples the box, and picks out the leaders: the points that share a
// basin with none of their nearest better neighbours.
#pragma once

#include "host/algorithms/cmaes/descent.hpp"
#include "host/algorithms/peaks/archive.hpp"

namespace blastopt::detail {

class HillValleyClustering {
 public:
  HillValleyClustering(Context& context, Start start) : context_(context), start_(start) {}

  [[nodiscard]] bool has_begun() const { return size_ > 0; }
  [[nodiscard]] bool busy() const { return !sample_.empty() || !tests_.empty(); }
  [[nodiscard]] bool has_leader() const { return !busy() && !leaders_.empty(); }

  /// Draws a sample twice as large as the last, and forgets any leaders that are left.
  void begin(const std::vector<Candidate>& optima);

  /// While it is busy.
  void ask(Batch& batch);
  /// Takes its own costs from the front of `costs`. Basins that the archive closes get no leader.
  void tell(std::span<const double>& costs, const Archive& archive);

  /// The best that is left.
  [[nodiscard]] const Candidate& next_leader() const { return points_[leaders_.back()]; }
  Launch take_leader();

  void serialize(Serializer& state);

 private:
  /// A point that has met a hill on the way to each of its first `neighbour` better neighbours.
  struct Test {
    std::uint32_t point;
    std::uint32_t neighbour;
    std::uint32_t probe;
  };

  void select(std::span<const double> costs, std::vector<Candidate> known);
  [[nodiscard]] std::size_t most_neighbours() const;
  [[nodiscard]] const Candidate& neighbour_of(const Test& test) const;
  /// Takes the cost of its probe, and returns whether it needs another.
  bool advance(Test& test, double probed);
  void serialize_tests(Serializer& state);

  Context& context_;
  Start start_;
  std::size_t size_ = 0;
  std::vector<double> sample_;             ///< A row for each point that awaits its cost.
  std::vector<Candidate> points_;          ///< The best of the sample, and the known minima, best first.
  std::vector<std::uint32_t> neighbours_;  ///< For each of those, its nearest better ones.
  std::vector<Test> tests_;
  std::vector<std::uint32_t> leaders_;  ///< Worst first.
  double spacing_ = 1;                  ///< Between points, if they were evenly spread in the box scaled to [-1, 1].
  std::vector<double> probes_;
};

}  // namespace blastopt::detail
