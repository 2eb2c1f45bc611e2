// Points of a batch whose constraints the optimiser has evaluated itself, and which it wants evaluated just as they
// are.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

/// A point in the user's units, with all that is known of it.
struct Sample {
  std::vector<double> x{};
  std::vector<double> values{};  ///< Of every constraint.
  double cost = infinity;        ///< The objective's own, even if it is infeasible.
};

class VouchedPoints {
 public:
  explicit VouchedPoints(bool are_differences) : are_differences_(are_differences) {}

  /// Adds to the batch. Points are in the user's units, and both lists have a row for each.
  void ask(Context& context, Batch& batch, std::span<const double> points, std::span<const double> values) {
    const std::size_t dimension = context.box.dimension();
    const std::size_t rows = context.screen->feasibility().constraints().size();
    coordinates_ = context.scales.to_search(points);
    count_ = points.size() / dimension;
    const std::vector<double> asked = context.scales.to_user(coordinates_);
    for (std::size_t k = 0; k < count_; ++k) {
      last_voucher_ = context.screen->vouch(Rows{asked, dimension}[k], Rows{points, dimension}[k],
                                            values.subspan(k * rows, rows), are_differences_);
    }
    batch.add_rows(coordinates_, dimension);
  }

  [[nodiscard]] std::size_t size() const { return count_; }
  /// What the search knows the points as.
  [[nodiscard]] const std::vector<double>& coordinates() const { return coordinates_; }

  /// While the batch is being told.
  [[nodiscard]] Sample sample(const Context& context, std::size_t k) const {
    const Assessment assessment = context.screen->assessment_of(last_voucher_ + 1 - count_ + k);
    return {{assessment.point.begin(), assessment.point.end()},
            {assessment.constraints.begin(), assessment.constraints.end()},
            cost_of(assessment.value, context.problem.landscape.maximize)};
  }

 private:
  bool are_differences_;
  std::vector<double> coordinates_;
  std::size_t count_ = 0;
  std::size_t last_voucher_ = 0;
};

}  // namespace blastopt::detail
