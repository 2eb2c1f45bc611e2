// An engine that makes points as usual and has the host evaluate them.
#pragma once

#include "host/engines/forwarding.hpp"

namespace blastopt::detail {

class CallbackEngine final : public ForwardingEngine {
 public:
  using ForwardingEngine::ForwardingEngine;

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    const std::span<const double> rows = rows_of(groups);
    values_.assign(rows.size() / problem.landscape.dimension(), not_a_number);
    problem.callback(rows, values_);
    report(groups, values_, best, values);
  }

 private:
  std::vector<double> values_;
};

}  // namespace blastopt::detail
