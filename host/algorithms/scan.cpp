#include "host/algorithms/scan.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

class Scan final : public Optimizer {
 public:
  Scan(MakeOptimizer make_next, Context& context, const Settings& settings, Start start)
      : make_next_(make_next),
        context_(context),
        settings_(settings),
        levels_(settings.count("scan_levels")),
        base_(start.begin(), start.end()) {
    start_next();  // So that what would not fit in memory is refused before the scan.
    require_memory(16 * static_cast<double>(levels_ * context.box.dimension()),
                   fmt::format("a scan of {} levels", levels_));
    if (!base_.empty()) return;
    if (settings.choice("scan") == "rces") {
      base_ = random_point(context);
      return;
    }
    base_.resize(context.box.dimension());
    // The paper scans from the origin. Where the box leaves that out, its middle serves.
    for (std::size_t d = 0; d < base_.size(); ++d) {
      if (context.box.lower[d] > 0 || context.box.upper[d] < 0)
        base_[d] = (context.box.lower[d] + context.box.upper[d]) / 2;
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
    found_ = base_;
    for (std::size_t d = 0; d < base_.size(); ++d) {
      const Best best = best_of(outcome.costs().subspan(d * levels_, levels_), false);
      const Range<Scalar<double>> range{context_.box.lower[d], context_.box.upper[d]};
      if (best.cost < infinity) found_[d] = range.grid(best.index, levels_).raw;
    }
    start_next();
  }

  void serialize(Serializer& state) override {
    state.field("scanned", scanned_);
    serialize_points(state, "start", found_, context_.box, 1);
    if (state.restoring()) start_next();
    next_->serialize(state);
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return next_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return next_->minima(); }
  [[nodiscard]] double separation() const override { return next_->separation(); }

  std::optional<Lent> lend() override { return scanned_ ? next_->lend() : std::nullopt; }
  void take_back() override { next_->take_back(); }
  std::optional<Probe> foresee() override { return scanned_ ? next_->foresee() : std::nullopt; }

 private:
  void start_next() {
    next_.reset();
    next_ = make_next_(context_, settings_, found_);
  }

  const MakeOptimizer make_next_;
  Context& context_;
  const Settings& settings_;
  const std::size_t levels_;
  std::vector<double> base_;
  const bool from_start_ = !base_.empty();
  bool scanned_ = false;
  std::vector<double> found_;  ///< The best level of each variable, from which the next optimiser starts.
  std::unique_ptr<Optimizer> next_;
};

/// An even number puts the middle of the box on the grid, and 100 is the most that the paper tries.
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

std::unique_ptr<Optimizer> scan_before(MakeOptimizer make_next, Context& context, const Settings& settings,
                                       Start start) {
  return std::make_unique<Scan>(make_next, context, settings, start);
}

}  // namespace blastopt::detail
