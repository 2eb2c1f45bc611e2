#include "host/algorithms/local/line_search.hpp"

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t most_rounds = 10;
/// A parabola is trusted no further than these factors from the best trial, or from the shortest if all have failed.
constexpr double most_lengthening = 4;
constexpr double most_shortening = 10;
/// Lengths that are tried at once reach this factor either way, before a gain and after one.
constexpr double widest_fan = 8;
constexpr double narrowest_fan = 1.5;

/// cost + slope (t - length) + bend (t - length)^2
struct Parabola {
  double length;
  double slope;
  double bend;

  /// Infinite if it has no lowest point.
  [[nodiscard]] double lowest() const { return bend > 0 ? length - slope / (2 * bend) : infinity; }
  [[nodiscard]] double gain_at(double t) const { return -(t - length) * (slope + bend * (t - length)); }
};

}  // namespace

void LineSearch::start(double cost, double slope) {
  slope_ = slope;
  rounds_ = 0;
  lengths_ = {0};
  costs_ = {cost};
}

std::vector<double> LineSearch::lengths_around(double length, std::size_t count) const {
  std::vector<double> lengths = {length};
  for (std::size_t k = 1; k < count; ++k) {
    const std::size_t rung = (k + 1) / 2;
    const std::size_t rungs = count / 2;
    const double log_factor =
        portable_log(best() == 0 ? widest_fan : narrowest_fan) * static_cast<double>(rung) / static_cast<double>(rungs);
    lengths.push_back(length * portable_exp(k % 2 == 0 ? log_factor : -log_factor));
  }
  return lengths;
}

void LineSearch::note(std::span<const double> lengths, std::span<const double> costs) {
  ++rounds_;
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    const auto place = std::ranges::lower_bound(lengths_, lengths[k]);
    if (place != lengths_.end() && *place == lengths[k]) continue;
    costs_.insert(costs_.begin() + (place - lengths_.begin()), costs[k]);
    lengths_.insert(place, lengths[k]);
  }
}

std::optional<double> LineSearch::next(double accuracy, double noise) const {
  if (rounds_ >= most_rounds || lengths_.size() < 2) return std::nullopt;
  // The slope from one trial to the next. Before the first, the line's own stands in.
  const auto chord = [&](std::size_t to) {
    return to == 0 ? slope_ : (costs_[to] - costs_[to - 1]) / (lengths_[to] - lengths_[to - 1]);
  };
  const std::size_t lowest = best();
  const std::size_t last = std::min(lowest + 1, lengths_.size() - 1);
  const double length = lengths_[lowest];
  const double bend = (chord(last) - chord(last - 1)) / (lengths_[last] - lengths_[last < 2 ? 0 : last - 2]);
  const Parabola parabola{length, chord(last) + bend * (2 * length - lengths_[last] - lengths_[last - 1]), bend};
  const bool walled = !(std::abs(parabola.slope) < infinity);  // The trial beyond has no finite cost.

  if (lowest == 0) {
    const double shortest = lengths_[1] / most_shortening;
    const double shorter = walled ? shortest : std::clamp(parabola.lowest(), shortest, lengths_[1] / 2);
    return -slope_ * shorter > noise ? std::optional(shorter) : std::nullopt;
  }
  if (walled) return std::nullopt;
  const double other = std::min(parabola.lowest(), most_lengthening * length);
  const bool worth_it = other > 0 && parabola.gain_at(other) > accuracy * (costs_[0] - costs_[lowest]) + noise;
  return worth_it && !std::ranges::binary_search(lengths_, other) ? std::optional(other) : std::nullopt;
}

void LineSearch::serialize(Serializer& state) {
  state.field("slope", slope_);
  state.field("rounds", rounds_);
  state.field("lengths", lengths_);
  serialize_costs(state, "costs", costs_);
  state.require(!costs_.empty() && costs_.size() == lengths_.size() && std::ranges::is_sorted(lengths_), "lengths");
}

}  // namespace blastopt::detail
