// A short descent over whole values. It tries a stride each way along every integer variable, and then all those that
// gained at once. A stride doubles when it gains, and otherwise shrinks to 1. Where none gains, it tries random
// neighbours for a while.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

class WholeDescent {
 public:
  /// The problem must have a free integer variable.
  WholeDescent(Context& context, Candidate from)
      : context_(&context), here_(std::move(from)), strides_(context.problem.integers.size(), 1) {}

  /// While it is not over.
  void ask(Batch& batch);
  void tell(std::span<const double> costs);

  [[nodiscard]] const Candidate& best() const { return here_; }
  [[nodiscard]] std::size_t points_asked() const { return rows_.size() / here_.x.size(); }
  [[nodiscard]] bool over() const;

  void serialize(Serializer& state);

 private:
  void add_strides();
  /// Returns whether all were of 1.
  bool take_strides(std::span<const double> costs);

  Context* context_;
  Candidate here_;
  std::vector<double> strides_;  ///< Of each integer variable.
  std::vector<double> merged_;   ///< The strides that gained, all together; empty unless there were several.
  std::uint64_t batches_ = 0;
  std::uint64_t fruitless_ = 0;  ///< Batches in a row.

  // The batch that awaits its costs.
  std::vector<double> rows_;
  std::vector<std::size_t> strode_;  ///< The integer variable of each point; empty unless they are strides.
};

}  // namespace blastopt::detail
