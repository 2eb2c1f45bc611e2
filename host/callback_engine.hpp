// An engine that makes points as usual and has the host evaluate them.
#pragma once

#include "host/problem.hpp"

namespace blastopt::detail {

class CallbackEngine final : public Engine {
 public:
  CallbackEngine(std::unique_ptr<Engine> inner, const Problem& problem) : inner_(std::move(inner)), problem_(problem) {}

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override;

  void write(const Group& group, std::span<double> rows) override { inner_->write(group, rows); }
  void nearest(const Group& group, std::span<const double> anchors, std::span<double> distances) override {
    inner_->nearest(group, anchors, distances);
  }
  void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) override {
    inner_->weighted_sum(group, weights, sum);
  }
  std::unique_ptr<Swarm> make_swarm(std::size_t agents) override { return inner_->make_swarm(agents); }
  [[nodiscard]] std::size_t points_per_slice() const override;

 private:
  std::unique_ptr<Engine> inner_;
  const Problem& problem_;
  std::vector<double> rows_;
  std::vector<double> values_;
};

}  // namespace blastopt::detail
