#include "host/run/trace.hpp"

namespace blastopt::detail {

void Trace::note(std::uint64_t evaluations, double cost) {
  if (!costs_.empty() && costs_.back() == cost) return;
  const auto spent = static_cast<double>(evaluations);
  if (spent <= stretch_end_ && costs_.size() > 1) {
    evaluations_.pop_back();
    costs_.pop_back();
  }
  while (spent > stretch_end_) stretch_end_ *= growth_;
  evaluations_.push_back(evaluations);
  costs_.push_back(cost);
}

std::vector<TraceRow> Trace::ending_with(std::uint64_t evaluations, double cost, bool maximize) const {
  const double sign = maximize ? -1 : 1;
  std::vector<TraceRow> rows;
  for (std::size_t k = 0; k < costs_.size() && evaluations_[k] < evaluations; ++k) {
    if (costs_[k] <= cost) {
      evaluations = evaluations_[k];
      break;
    }
    rows.push_back({evaluations_[k], sign * costs_[k]});
  }
  rows.push_back({evaluations, sign * cost});
  return rows;
}

void Trace::serialize(Serializer& state) {
  state.optional_field("evaluations", evaluations_);
  state.optional_field("costs", costs_);
  state.require(evaluations_.size() == costs_.size() && std::ranges::is_sorted(evaluations_), "trace");
  while (!evaluations_.empty() && static_cast<double>(evaluations_.back()) > stretch_end_) stretch_end_ *= growth_;
}

std::string format_trace(std::span<const TraceRow> rows) {
  std::string text = "evaluations,best_f\n";
  for (const auto& [evaluations, f] : rows) fmt::format_to(std::back_inserter(text), "{},{}\n", evaluations, f);
  return text;
}

}  // namespace blastopt::detail
