#include "host/algorithms/scan.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

class Scan final : public Optimizer {
 public:
  Scan(std::unique_ptr<Optimizer> next, Context& context, const Settings& settings)
      : next_(std::move(next)), context_(context), levels_(settings.count("scan_levels")), base_(context.start) {
    require_memory(16 * static_cast<double>(levels_ * context.dimension()),
                   fmt::format("a scan of {} levels", levels_));
    if (!base_.empty()) return;
    if (settings.choice("scan") == "rces") {
      base_ = context.random_point();
      return;
    }
    base_.resize(context.dimension());
    // The paper scans from the origin. Where the box leaves that out, its middle serves.
    for (std::size_t d = 0; d < base_.size(); ++d) {
      if (context.lower[d] > 0 || context.upper[d] < 0) base_[d] = (context.lower[d] + context.upper[d]) / 2;
    }
  }

  bool ask(Batch& batch) override {
    if (scanned_) return next_->ask(batch);
    batch.groups.push_back(Group::scan(levels_ * base_.size(), base_.data(), levels_));
    // A starting point that the user gave may be better than anything that the scan finds.
    if (from_start_) batch.groups.push_back(Group::points(1, base_.data()));
    batch.wants_every_cost = batch.preliminary = true;
    return true;
  }

  void tell(Outcome& outcome) override {
    if (scanned_) return next_->tell(outcome);
    scanned_ = true;
    context_.start = base_;
    for (std::size_t d = 0; d < base_.size(); ++d) {
      const Best best = best_of(outcome.costs().subspan(d * levels_, levels_), false);
      const Range<Scalar<double>> range{context_.lower[d], context_.upper[d]};
      if (best.cost < infinity) context_.start[d] = range.grid(best.index, levels_).raw;
    }
  }

  void keep(Archive& archive) override {
    archive.keep("scanned", scanned_);
    next_->keep(archive);
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return next_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return next_->minima(); }
  [[nodiscard]] double separation() const override { return next_->separation(); }

 private:
  std::unique_ptr<Optimizer> next_;
  Context& context_;
  const std::size_t levels_;
  std::vector<double> base_;
  const bool from_start_ = !base_.empty();
  bool scanned_ = false;
};

double default_levels(const Scope& scope) {
  return std::clamp(2 * std::floor(scope.budget / scope.dimension / 8), 2.0, 100.0);
}

double scan_cost(const Scope& scope) {
  return scope.settings.choice("scan") == "none" ? 0 : scope.settings.number("scan_levels") * scope.dimension;
}

}  // namespace

std::vector<Option> scan_options(std::string_view default_scan) {
  return {{"scan", "a scan that supplies the starting point", Rule::one_of({"none", "ces", "rces"}), default_scan},
          {"scan_levels", "Ns, the values that a scan tries for each variable", Rule::count(1, 1e7),
           "what a quarter of the budget allows, even, at most 100", default_levels, scan_cost}};
}

std::unique_ptr<Optimizer> scan_before(std::unique_ptr<Optimizer> next, Context& context, const Settings& settings) {
  return std::make_unique<Scan>(std::move(next), context, settings);
}

}  // namespace blastopt::detail
