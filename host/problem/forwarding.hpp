// The base of an engine that wraps another and changes only some of what it does.
#pragma once

#include <algorithm>

#include "host/problem/problem.hpp"

namespace blastopt::detail {

class ForwardingEngine : public Engine {
 public:
  ForwardingEngine(std::unique_ptr<Engine> wrapped, const Problem& solved)
      : inner(std::move(wrapped)), problem(solved) {}

  void write(const Group& group, std::span<double> rows) override { inner->write(group, rows); }
  void nearest(const Group& group, std::span<const double> anchors, std::span<double> distances) override {
    inner->nearest(group, anchors, distances);
  }
  void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) override {
    inner->weighted_sum(group, weights, sum);
  }
  std::unique_ptr<Swarm> make_swarm(std::size_t agents) override { return inner->make_swarm(agents); }
  [[nodiscard]] std::optional<DeviceTimes> device_times() const override { return inner->device_times(); }

  [[nodiscard]] double epsilon() const override { return inner->epsilon(); }
  [[nodiscard]] Shortfall shortfall() const override { return inner->shortfall(); }

  /// A slice is written out as rows, so it is also kept to a modest size.
  [[nodiscard]] std::size_t points_per_slice() const override {
    return std::clamp<std::size_t>((std::size_t{1} << 22) / problem.landscape.dimension(), 1,
                                   inner->points_per_slice());
  }

 protected:
  /// The points of all the groups, valid until the next call.
  std::span<const double> rows_of(std::span<const Group> groups) {
    const std::size_t dimension = problem.landscape.dimension();
    std::size_t size = 0;
    for (const Group& group : groups) size += group.count * dimension;
    if (rows_.size() < size) rows_.resize(size);
    for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count * dimension) {
      write(groups[g], std::span(rows_).subspan(start, groups[g].count * dimension));
    }
    return std::span(rows_).first(size);
  }

  /// Gives the caller of `evaluate` what it asked for.
  void report(std::span<const Group> groups, std::span<const double> all, std::span<Best> best,
              std::span<double> values) const {
    if (!values.empty()) std::ranges::copy(all, values.begin());
    for (std::size_t g = 0; g < groups.size(); all = all.subspan(groups[g++].count)) {
      best[g] = best_of(all.first(groups[g].count), problem.landscape.maximize);
    }
  }

  std::unique_ptr<Engine> inner;
  const Problem& problem;

 private:
  std::vector<double> rows_;
};

}  // namespace blastopt::detail
