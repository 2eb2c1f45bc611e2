// GEM for a sum over disjoint groups of variables. Each group is a grenade of its own, throws one piece of shrapnel in
// each pass over the terms, and keeps its own gains. All share one schedule: a step that adapted to each group's
// successes would leave a few of a million groups stuck.
#include "host/algorithms/registry.hpp"
#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

/// In box widths. As it wraps round the box, it reaches everywhere.
constexpr double long_step = 0.5;
/// A round ends with steps that only a variable near 0 still feels.
constexpr double last_step = 1e-16;

/// A batch has at most about this many coordinates, to end in a fraction of a second.
constexpr std::size_t coordinates_in_a_batch = std::size_t{1} << 28;

class SplitGem final : public Optimizer {
 public:
  SplitGem(Context& context, const Settings& settings, Start start)
      : context_(context),
        start_(start),
        groups_(context.evaluator.split_engine().groups()),
        long_share_(settings.number("long_share")),
        next_length_(settings.count("passes")) {}

  bool ask(Batch& batch) override {
    throws_.clear();
    if (point_.x.empty()) {
      place();
      throws_.push_back({.key = {}, .longest_step = 0, .wraps = false});  // It only works out the terms.
    }
    const std::uint64_t left = context_.standing.evaluations_left();
    const std::size_t count =
        std::min<std::uint64_t>({left, most_passes_in_a_batch, divide_up(coordinates_in_a_batch, point_.x.size())});
    while (throws_.size() < count) throws_.push_back(next_throw(left - throws_.size()));
    batch.groups.push_back(Group::passes(throws_.size(), throws_.data(), point_));
    return true;
  }

  void tell(Outcome& outcome) override { cost_ = outcome.best_cost(); }

  void serialize(Serializer& state) override {
    serialize_points(state, "point", point_.up_to_date().x, context_.box, 1);
    state.field("costs of the groups", point_.costs);
    state.field("cost", cost_);
    state.field("pass", pass_);
    state.field("length", length_);
    state.field("next length", next_length_);
    state.require(point_.costs.size() == (point_.x.empty() ? 0 : groups_) &&
                      std::ranges::none_of(point_.costs, [](double cost) { return std::isnan(cost); }),
                  "costs");
    state.require(pass_ <= length_ && next_length_ > 0, "round");
  }

  [[nodiscard]] std::vector<Candidate> population() const override {
    std::vector<Candidate> one;
    if (!point_.x.empty()) one.push_back({point_.up_to_date().x, cost_});
    return one;
  }
  [[nodiscard]] std::vector<Candidate> minima() const override { return {}; }

 private:
  void place() {
    const SearchBox& box = context_.box;
    point_.costs.assign(groups_, infinity);
    point_.x.assign(start_.begin(), start_.end());
    if (!start_.empty()) return;
    point_.x.resize(box.dimension());
    RandomGenerator random(context_.keys.next());
    for (std::size_t d = 0; d < box.dimension(); ++d)
      point_.x[d] = box.clamped(d, box.lower[d] + random.uniform() * box.width(d));
  }

  /// A round throws long steps to find each group's basin, and then shrinks them geometrically. Each round is twice as
  /// long as the last, and one that would leave less than its own length takes all that is left.
  Throw next_throw(std::uint64_t left) {
    if (pass_ == length_) {
      pass_ = 0;
      length_ = left / 2 < next_length_ ? left : next_length_;
      next_length_ = 2 * length_;
    }
    const double progress = static_cast<double>(pass_++) / static_cast<double>(length_);
    if (progress < long_share_) return {context_.keys.next(), long_step, true};
    const double shrunk = (progress - long_share_) / (1 - long_share_);
    return {context_.keys.next(), long_step * portable_exp(shrunk * portable_log(last_step / long_step)), false};
  }

  Context& context_;
  const Start start_;
  const std::size_t groups_;
  const double long_share_;

  mutable SplitPoint point_;
  double cost_ = infinity;
  std::uint64_t pass_ = 0;    ///< Within the round,
  std::uint64_t length_ = 0;  ///< which has so many.
  std::uint64_t next_length_;
  std::vector<Throw> throws_;
};

/// The slowest of n groups needs a time that grows as ln n. This is enough for a basin that one long step in 70 hits.
double default_passes(const Scope& scope) { return std::ceil(120 * portable_log(1000 * scope.variables)); }

}  // namespace

Algorithm split_gem_algorithm() {
  return {.name = "split-gem",
          .summary = "GEM on each term of a sum over disjoint groups of variables; it looks inside the objective",
          .revision = 2,
          .options = {{"passes", "the length of the first round", Rule::count(1, 1e18), "120 ln(1000 dimension)",
                       default_passes},
                      {"long_share", "the share of a round whose steps reach across the box", {0, 1}, "0.6"}},
          .batch_option = {},
          .make = make_optimizer<SplitGem>,
          .scan = {},
          .looks_inside = true};
}

}  // namespace blastopt::detail
