// Big Bang-Big Crunch (Erol and Eksin, 2006): Gaussian bangs around a centre, with a spread that falls as 1/k.
#include <algorithm>
#include <cmath>

#include "host/algorithms.hpp"

namespace blastopt::detail {
namespace {

class BigBang final : public Optimizer {
 public:
  BigBang(Context& context, const Settings& settings)
      : context_(context), population_(settings.count("population")), explosion_(settings.number("explosion")) {}

  bool ask(Batch& batch) override {
    Group group{.source = Source::uniform, .count = population_, .key = context_.fresh_key()};
    if (bangs_ > 0) {
      group.source = Source::bang;
      group.data = centre_.x.data();
      group.scale = explosion_ / static_cast<double>(bangs_);
    }
    batch.groups.push_back(group);
    return true;
  }

  void tell(Outcome& outcome) override {
    // Until a finite cost turns up there is no centre to close in on.
    if (outcome.best_cost() == infinity && bangs_ == 0) return;
    // A tie moves the centre too, which carries it across plateaus.
    if (outcome.best_cost() <= centre_.cost) {
      centre_.x = outcome.winner();
      centre_.cost = outcome.best_cost();
    }
    ++bangs_;
  }

 private:
  Context& context_;
  const std::size_t population_;
  const double explosion_;

  Candidate centre_;
  std::uint64_t bangs_ = 0;
};

/// A step's length grows as the root of the dimension, and a short run must start small to end small.
double default_explosion(const Scope& scope) {
  const double generations = scope.budget / scope.settings.number("population");
  return std::clamp(generations / 1000, 0.5, 5.0) * std::min(1.0, std::sqrt(30 / scope.variables));
}

}  // namespace

Algorithm bbbc_algorithm() {
  return {"bbbc",
          "Big Bang-Big Crunch",
          {{"population", "the points in a bang", Rule::count(1, 1e9), "15"},
           {"explosion",
            "the first bang's standard deviation, in box widths",
            {1e-12, 1e3},
            "generations / 1000, from 0.5 to 5, times sqrt(30 / dimension) above 30",
            default_explosion}},
          "population",
          make_optimizer<BigBang>};
}

}  // namespace blastopt::detail
