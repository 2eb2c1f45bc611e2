// An engine that makes points as usual and has the host evaluate them.
#pragma once

#include <bit>

#include "host/problem/forwarding.hpp"

namespace blastopt::detail {

class CallbackEngine final : public ForwardingEngine {
 public:
  CallbackEngine(std::unique_ptr<Engine> wrapped, const Problem& solved, Abandon abandon)
      : ForwardingEngine(std::move(wrapped), solved), abandon_(std::move(abandon)) {}

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    const std::span<const double> rows = rows_of(groups);
    values_.assign(rows.size() / problem.landscape.dimension(), std::bit_cast<double>(unset));
    shortfall_ = {};
    try {
      problem.callback(rows, values_, abandon_);
    } catch (...) {
      shortfall_.failure = std::current_exception();
    }
    for (const double value : values_) shortfall_.points += std::bit_cast<std::uint64_t>(value) == unset ? 1 : 0;
    if (shortfall_.points > 0 && !shortfall_.failure && !abandon_()) {
      shortfall_.failure = std::make_exception_ptr(
          std::runtime_error("the objective set " + std::to_string(values_.size() - shortfall_.points) +
                             " values for " + std::to_string(values_.size()) + " points"));
    }
    report(groups, values_, best, values);
  }

  [[nodiscard]] Shortfall shortfall() const override { return shortfall_; }

 private:
  /// A NaN that no arithmetic produces.
  static constexpr std::uint64_t unset = 0x7FFC'0000'0B1A'5707;

  Abandon abandon_;
  std::vector<double> values_;
  Shortfall shortfall_;
};

}  // namespace blastopt::detail
