#include "host/algorithms/peaks/archive.hpp"

#include <algorithm>

#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

/// Each look-up reads every entry, so this bounds both time and memory.
constexpr std::size_t most_entries = 20'000;

// These were tuned on CEC 2013.

/// Each failed hop makes an entry look e^0.26 times as high, about 1.3, so that others get their turn.
constexpr double log_penalty_for_a_try = 0.26;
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
                                            const std::function<bool(std::size_t)>& filter) const {
  std::vector<std::pair<double, std::uint32_t>> found;
  for (std::uint32_t entry = 0; entry < size(); ++entry) {
    if (filter(entry)) found.emplace_back(context_.box.scaled_distance(points_[entry].x, x), entry);
  }
  std::vector<std::uint32_t> entries(std::min(count, found.size()));
  std::partial_sort(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(entries.size()), found.end());
  for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = found[k].second;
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
std::optional<std::size_t> Archive::most_promising(const std::vector<Candidate>& taken) const {
  Best lowest;
  for (std::size_t entry = 0; entry < size(); ++entry) {
    if (is_optimum(entry)) continue;
    const Candidate& point = points_[entry];
    const double height = (point.cost - context_.standing.best.cost() + context_.standing.noise_at(point.cost)) *
                          portable_exp(log_penalty_for_a_try * tries_[entry]);
    double slope = height / context_.box.scaled_diagonal();
    for (auto other = taken.begin(); other != taken.end() && slope < lowest.cost; ++other)
      slope = std::max(slope, height / context_.box.scaled_distance(other->x, point.x));
    lowest.offer(entry, slope);
  }
  return lowest.cost < infinity ? std::optional(lowest.index) : std::nullopt;
}

bool Archive::are_close(const Candidate& a, const Candidate& b) const {
  return context_.box.scaled_distance(a.x, b.x) < close_distance * context_.box.scaled_diagonal();
}

bool Archive::is_the_best(const Candidate& point) const {
  return point.cost == context_.standing.best.cost() && point.x == context_.standing.best.point();
}

void Archive::add(Candidate point, Ending ending, std::uint32_t tries) {
  if (point.cost == infinity) return;
  for (std::size_t entry = 0; entry < size(); ++entry) {
    if (tries_[entry] > tries && are_close(points_[entry], point)) tries = tries_[entry];
  }
  std::size_t place = size();
  if (size() < most_entries) {
    points_.emplace_back();
    endings_.emplace_back();
    tries_.emplace_back();
  } else {
    place = static_cast<std::size_t>(std::ranges::max_element(points_, {}, &Candidate::cost) - points_.begin());
    if (point.cost >= points_[place].cost && !is_the_best(point)) return;
  }
  points_[place] = std::move(point);
  endings_[place] = ending;
  tries_[place] = tries;
}

void Archive::merge(std::size_t entry, Candidate point, Ending ending) {
  Candidate& old = points_[entry];
  const double noise = context_.standing.noise_at(old.cost);
  if (point.cost <= old.cost + noise)
    endings_[entry] = point.cost < old.cost - noise ? ending : std::max(endings_[entry], ending);
  // The run's best point is always reported, so on a plateau it must be the one that stands for the rest.
  if (point.cost < old.cost || is_the_best(point)) old = std::move(point);
}

void Archive::note_tries(std::size_t entry, std::uint32_t more) {
  const std::uint32_t tries = tries_[entry] + more;
  for (std::size_t other = 0; other < size(); ++other) {
    if (tries_[other] < tries && are_close(points_[other], points_[entry])) tries_[other] = tries;
  }
}

void Archive::retire(std::size_t entry) { tries_[entry] += tries_on_retiring; }

void Archive::serialize(Serializer& state) {
  serialize_candidates(state, "points", points_, context_.box);
  endings_.resize(size());
  tries_.resize(size());
  state.enum_field("endings", std::span(endings_), ending_names);
  state.sized_field("tries", tries_);
}

}  // namespace blastopt::detail
