#include "host/algorithms/wide_ranges.hpp"

#include "host/algorithms/auto/portfolio.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

// The probe has two opposite points at each of several sizes. Those near the top are these shares of a range. The deep
// ones run from the last share down to the range's least size, evenly in their logarithms.
constexpr std::array<double, 3> shares_near_the_top = {0.5, 0.1, 0.01};
constexpr double largest_deep_share = 3e-4;
constexpr std::uint64_t most_deep_sizes = 12;
constexpr std::uint64_t evaluations_for_a_deep_size = 50;

class ScaleChoice final : public Optimizer {
 public:
  ScaleChoice(const Scales& widened, std::size_t batch_of_both, Context& context, Start start,
              const BuildOptimizer& build)
      : context_(context),
        start_(start),
        scales_(widened),
        batch_of_both_(batch_of_both),
        deep_sizes_(std::clamp<std::uint64_t>(context.standing.evaluations_left() / evaluations_for_a_deep_size, 2,
                                              most_deep_sizes)),
        as_stated_(on_scales(Scales(context.problem, start), context, start, build)),
        widened_(on_scales(widened, context, start, build)),
        choice_(batch_of_both > 0 ? Choice::both : Choice::open) {}

  bool ask(Batch& batch) override {
    if (choice_ != Choice::open) return chosen().ask(batch);
    make_probe();
    batch.add_rows(probe_, context_.box.dimension());
    batch.preliminary = true;
    return true;
  }

  // With detail at the scale of the width, the deep points all have much the same cost, and a larger one does better.
  void tell(Outcome& outcome) override {
    if (choice_ != Choice::open) return chosen().tell(outcome);
    std::span<const double> costs = outcome.costs();
    const double top = std::ranges::min(take(costs, 2 * shares_near_the_top.size()));
    const auto [least, most] = std::ranges::minmax(costs.first(2 * deep_sizes_));
    const bool as_stated = top < infinity && (least == infinity || least - top >= most - least);
    choice_ = as_stated ? Choice::as_stated : Choice::widened;
  }

  void serialize(Serializer& state) override {
    if (state.restoring() && !state.has("scales")) {
      choice_ = Choice::as_stated;
    } else {
      state.enum_field("scales", std::span(&choice_, 1), choice_names);
    }
    state.require(choice_ != Choice::both || batch_of_both_ > 0, "scales");
    if (choice_ != Choice::open) chosen().serialize(state);
  }

  [[nodiscard]] std::vector<Candidate> population() const override {
    return chosen_ ? chosen_->population() : std::vector<Candidate>{};
  }
  [[nodiscard]] std::vector<Candidate> minima() const override {
    return chosen_ ? chosen_->minima() : std::vector<Candidate>{};
  }
  [[nodiscard]] double separation() const override { return chosen_ ? chosen_->separation() : 0; }

  std::optional<Lent> lend() override { return chosen_ ? chosen_->lend() : std::nullopt; }
  void take_back() override { chosen_->take_back(); }
  std::optional<Probe> foresee() override { return chosen_ ? chosen_->foresee() : std::nullopt; }

 private:
  enum class Choice : std::uint8_t { open, as_stated, widened, both };
  static constexpr std::array<std::string_view, 4> choice_names = {"open", "as-stated", "widened", "both"};

  Optimizer& chosen() {
    if (chosen_) return *chosen_;
    if (choice_ == Choice::both) {
      std::vector<NamedSearch> searches;
      searches.push_back({"widened", std::move(widened_)});
      searches.push_back({"as stated", std::move(as_stated_)});
      chosen_ = make_portfolio(context_, {start_, batch_of_both_, /*budget=*/0, /*end=*/0}, std::move(searches));
    } else {
      chosen_ = std::move(choice_ == Choice::widened ? widened_ : as_stated_);
    }
    widened_.reset();
    as_stated_.reset();
    return *chosen_;
  }

  /// The other variables stay at the start, or in the middle. The start itself comes last.
  void make_probe() {
    const SearchBox& box = context_.box;
    std::vector<double> x(start_.begin(), start_.end());
    for (std::size_t d = x.size(); d < box.dimension(); ++d)
      x.push_back(scales_.to_user(d, std::midpoint(scales_.range(d).lower, scales_.range(d).upper)));
    RandomGenerator random(context_.keys.next());
    probe_.clear();
    for (std::size_t size = 0; size < shares_near_the_top.size() + deep_sizes_; ++size) {
      std::vector<double> opposite = x;
      for (const std::size_t d : scales_.widened()) {
        const double origin = box.clamped(d, 0);
        const double direction = (random.below(2) == 0 ? 1 : -1) * (1 + random.uniform()) / 2;
        const auto at = [&](double share) {
          const double far_end =
              (share > 0 && origin < box.upper[d]) || origin == box.lower[d] ? box.upper[d] : box.lower[d];
          return box.clamped(d, origin + std::abs(share) * share_of(size, d) * (far_end - origin));
        };
        x[d] = at(direction);
        opposite[d] = at(-direction * (origin == box.lower[d] || origin == box.upper[d] ? 0.3 : 1));
      }
      probe_.insert(probe_.end(), x.begin(), x.end());
      probe_.insert(probe_.end(), opposite.begin(), opposite.end());
    }
    probe_.insert(probe_.end(), start_.begin(), start_.end());
  }

  [[nodiscard]] double share_of(std::size_t size, std::size_t d) const {
    if (size < shares_near_the_top.size()) return shares_near_the_top.at(size);
    const double least = (context_.box.lower[d] > 0 ? context_.box.lower[d] : 1) / context_.box.width(d);
    const double depth = static_cast<double>(size - shares_near_the_top.size()) / static_cast<double>(deep_sizes_ - 1);
    return largest_deep_share * portable_exp(depth * portable_log(least / largest_deep_share));
  }

  Context& context_;
  const Start start_;
  const Scales scales_;
  const std::size_t batch_of_both_;
  const std::size_t deep_sizes_;

  // Both are made at once, so that what would not fit in memory is refused before the run.
  std::unique_ptr<Optimizer> as_stated_;
  std::unique_ptr<Optimizer> widened_;
  Choice choice_;
  std::unique_ptr<Optimizer> chosen_;
  std::vector<double> probe_;
};

}  // namespace

std::unique_ptr<Optimizer> on_the_right_scales(WideRanges wide, Context& context, Start start,
                                               const BuildOptimizer& build) {
  const Scales widened(context.problem, start, wide.factor);
  if (widened.widened().empty()) return on_scales(widened, context, start, build);
  return std::make_unique<ScaleChoice>(widened, wide.batch_of_both, context, start, build);
}

}  // namespace blastopt::detail
