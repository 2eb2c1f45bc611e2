// Lets any engine take sparse groups: by their changed terms where it can, and otherwise written out in full.
#pragma once

#include "host/problem/forwarding.hpp"
#include "kernels/sparse.hpp"

namespace blastopt::detail {

class SparseEngine final : public ForwardingEngine {
 public:
  using ForwardingEngine::ForwardingEngine;

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    const auto sparse = [](const Group& group) { return group.source == Source::sparse; };
    if (std::ranges::none_of(groups, sparse)) return inner->evaluate(groups, best, values);
    std::size_t count = 0;
    for (const Group& group : groups) count += group.count;
    values_.resize(count);
    if (std::ranges::none_of(groups, &Group::tally) && count <= ForwardingEngine::points_per_slice()) {
      evaluate_in_full(groups, values_);
    } else {
      for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count)
        evaluate_alone(groups[g], start);
    }
    report(groups, values_, best, values);
  }

  void write(const Group& group, std::span<double> rows) override {
    if (group.source != Source::sparse) return inner->write(group, rows);
    const std::size_t dimension = problem.landscape.dimension();
    for (std::size_t k = 0; k < group.count; ++k) {
      std::copy_n(group.data, dimension, &rows[k * dimension]);
      for (const Change& change : group.changes->of(group.first + k))
        rows[k * dimension + change.coordinate] = change.value;
    }
  }

  Increments* increments() override { return increments_.get(); }
  [[nodiscard]] Shortfall shortfall() const override { return {}; }
  [[nodiscard]] std::size_t points_per_slice() const override { return points_per_slice_; }

 private:
  void evaluate_alone(const Group& group, std::size_t start) {
    if (group.tally != nullptr) return increments_->evaluate(group, &values_[start]);
    const std::size_t most = ForwardingEngine::points_per_slice();
    for (std::size_t done = 0; done < group.count; done += most) {
      const Group part = group.slice(done, std::min(most, group.count - done));
      evaluate_in_full({&part, 1}, std::span(values_).subspan(start + done, part.count));
    }
  }

  void evaluate_in_full(std::span<const Group> groups, std::span<double> values) {
    const Group points{.source = Source::points, .count = values.size(), .data = rows_of(groups).data()};
    Best ignored;
    inner->evaluate({&points, 1}, {&ignored, 1}, values);
  }

  std::unique_ptr<Increments> increments_ = make_increments(problem.landscape);
  std::size_t points_per_slice_ = inner->points_per_slice();
  std::vector<double> values_;
};

}  // namespace blastopt::detail
