#include "host/algorithms/peaks/archive.hpp"

#include <algorithm>

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

/// This bounds the memory, and the time of choosing a hop.
constexpr std::size_t most_entries = 20'000;

// These were tuned on CEC 2013.

/// Each failed hop makes an entry look e^0.26 times as high, about 1.3, so that others get their turn.
constexpr double log_penalty_for_a_try = 0.26;
/// From here on that factor is infinite.
constexpr std::uint32_t tries_without_hope = 3000;
/// An entry whose hop found something lower counts as tried so many more times, and so looks about three times as high.
constexpr std::uint32_t tries_on_retiring = 4;
/// As a share of the box's diagonal. It is less than the first step of a hop.
constexpr double close_distance = 0.025;

}  // namespace

bool Archive::is_optimum(const Candidate& point, Ending ending) const {
  return ending >= Ending::settled && point.cost <= context_.standing.worst_wanted();
}

bool Archive::closes_basin(std::size_t entry) const {
  return endings_[entry] >= Ending::settled ||
         (endings_[entry] == Ending::rough && points_[entry].cost > context_.standing.worst_wanted());
}

std::vector<Candidate> Archive::optima() const {
  return points([this](std::size_t entry) { return is_optimum(entry); });
}

std::vector<std::uint32_t> Archive::nearest(std::span<const double> x, std::size_t count,
                                            const PointIndex::Filter& filter, double reach) const {
  std::vector<std::uint32_t> entries;
  for (const PointIndex::Neighbour& neighbour : index_.nearest(x, count, filter, reach))
    entries.push_back(neighbour.number);
  return entries;
}

std::vector<std::uint32_t> Archive::nearest_optima(std::span<const double> x, std::size_t count) const {
  return nearest(x, count, [this](std::size_t entry) { return is_optimum(entry); });
}

std::vector<std::uint32_t> Archive::nearest_minima(std::span<const double> x, std::size_t count) const {
  return nearest(x, count, [this](std::size_t entry) { return endings_[entry] != Ending::scouted; });
}

// Entries are compared by their height above the best cost over their distance from what is taken. A low point beside a
// known optimum is only on that one's slope, while an equally low point far away must be on the slope of another.
std::optional<std::size_t> Archive::most_promising(std::vector<Candidate> taken) {
  // To find one of a few optima, the index would have to look at every entry.
  constexpr std::size_t few = 64;
  std::size_t optima_known = 0;
  for (std::size_t entry = 0; entry < size(); ++entry) optima_known += is_optimum(entry) ? 1 : 0;
  if (optima_known <= few) std::ranges::move(optima(), std::back_inserter(taken));

  const double diagonal = context_.box.scaled_diagonal();
  optimum_nearby_.resize(size());
  Best lowest;
  for (std::size_t entry = 0; entry < size(); ++entry) {
    if (is_optimum(entry)) continue;
    const Candidate& point = points_[entry];
    const double height = (point.cost - context_.standing.best.cost() + context_.standing.noise_at(point.cost)) *
                          penalty_for(tries_[entry]);
    const auto slope_from = [&](const Candidate& other) {
      return height / context_.box.scaled_distance(other.x, point.x);
    };
    double slope = height / diagonal;
    if (optima_known > few && slope < lowest.cost) {
      // Any optimum gives a lower bound, which spares most entries a look-up. The margin covers rounding.
      std::uint32_t& nearby = optimum_nearby_[entry];
      if (is_optimum(nearby) && slope_from(points_[nearby]) > 1.001 * lowest.cost) continue;
      nearby = nearest_optima(point.x, 1).at(0);
      slope = std::max(slope, slope_from(points_[nearby]));
    }
    for (auto other = taken.begin(); other != taken.end() && slope < lowest.cost; ++other)
      slope = std::max(slope, slope_from(*other));
    lowest.offer(entry, slope);
  }
  return lowest.cost < infinity ? std::optional(lowest.index) : std::nullopt;
}

double Archive::penalty_for(std::uint32_t tries) {
  tries = std::min(tries, tries_without_hope);
  while (penalties_.size() <= tries)
    penalties_.push_back(portable_exp(log_penalty_for_a_try * static_cast<double>(penalties_.size())));
  return penalties_[tries];
}

double Archive::close_reach() const { return close_distance * context_.box.scaled_diagonal(); }

bool Archive::are_close(const Candidate& a, const Candidate& b) const {
  return context_.box.scaled_distance(a.x, b.x) < close_reach();
}

void Archive::replace(std::size_t entry, Candidate point) {
  const auto number = static_cast<std::uint32_t>(entry);
  if (!points_[entry].x.empty()) index_.erase(number, points_[entry].x);
  points_[entry] = std::move(point);
  index_.insert(number, points_[entry].x);
}

bool Archive::is_the_best(const Candidate& point) const {
  return point.cost == context_.standing.best.cost() && point.x == context_.standing.best.point();
}

void Archive::add(Candidate point, Ending ending, std::uint32_t tries) {
  if (point.cost == infinity) return;
  const auto more_tried = [this, tries](std::size_t entry) { return tries_[entry] > tries; };
  for (const std::uint32_t entry : nearest(point.x, size(), more_tried, close_reach()))
    tries = std::max(tries, tries_[entry]);
  std::size_t place = size();
  if (size() < most_entries) {
    points_.emplace_back();
    endings_.emplace_back();
    tries_.emplace_back();
  } else {
    place = static_cast<std::size_t>(std::ranges::max_element(points_, {}, &Candidate::cost) - points_.begin());
    if (point.cost >= points_[place].cost && !is_the_best(point)) return;
  }
  replace(place, std::move(point));
  endings_[place] = ending;
  tries_[place] = tries;
}

void Archive::merge(std::size_t entry, Candidate point, Ending ending) {
  const Candidate& old = points_[entry];
  const double noise = context_.standing.noise_at(old.cost);
  if (point.cost <= old.cost + noise)
    endings_[entry] = point.cost < old.cost - noise ? ending : std::max(endings_[entry], ending);
  // The run's best point is always reported, so on a plateau it must be the one that stands for the rest.
  if (point.cost < old.cost || is_the_best(point)) replace(entry, std::move(point));
}

void Archive::note_tries(std::size_t entry, std::uint32_t more) {
  const std::uint32_t tries = tries_[entry] + more;
  const auto less_tried = [&](std::size_t other) { return tries_[other] < tries; };
  for (const std::uint32_t other : nearest(points_[entry].x, size(), less_tried, close_reach())) tries_[other] = tries;
}

void Archive::retire(std::size_t entry) { tries_[entry] += tries_on_retiring; }

void Archive::serialize(Serializer& state) {
  serialize_candidates(state, "points", points_, context_.box);
  endings_.resize(size());
  tries_.resize(size());
  state.enum_field("endings", std::span(endings_), ending_names);
  state.sized_field("tries", tries_);
  if (!state.restoring()) return;
  index_ = PointIndex(context_.box);
  for (std::uint32_t entry = 0; entry < size(); ++entry) index_.insert(entry, points_[entry].x);
  optimum_nearby_.clear();
}

}  // namespace blastopt::detail
