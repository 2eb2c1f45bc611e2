#include "host/algorithms/peaks/atlas.hpp"

#include <algorithm>

#include "host/support/portable_maths.hpp"
#include "host/support/random.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t most_entries = 20'000;

}  // namespace

bool Atlas::is_optimum(const Candidate& point, Ending ending) const {
  return ending >= Ending::settled && point.cost <= context_.standing.worst_wanted();
}

bool Atlas::closes_basin(std::size_t entry) const {
  return endings_[entry] >= Ending::settled ||
         (endings_[entry] == Ending::rough && points_[entry].cost > context_.standing.worst_wanted());
}

std::vector<Candidate> Atlas::optima() const {
  return points([this](std::size_t entry) { return is_optimum(entry); });
}

std::vector<std::uint32_t> Atlas::nearest(std::span<const double> x, std::size_t count,
                                          const std::function<bool(std::size_t)>& filter) const {
  std::vector<std::pair<double, std::uint32_t>> found;
  for (std::uint32_t entry = 0; entry < size(); ++entry) {
    if (filter(entry)) found.emplace_back(context_.scaled_distance(points_[entry].x, x), entry);
  }
  std::vector<std::uint32_t> entries(std::min(count, found.size()));
  std::partial_sort(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(entries.size()), found.end());
  for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = found[k].second;
  return entries;
}

std::vector<std::uint32_t> Atlas::nearest_optima(std::span<const double> x, std::size_t count) const {
  return nearest(x, count, [this](std::size_t entry) { return is_optimum(entry); });
}

std::vector<std::uint32_t> Atlas::nearest_minima(std::span<const double> x, std::size_t count) const {
  return nearest(x, count, [this](std::size_t entry) { return endings_[entry] != Ending::scouted; });
}

// A low point beside a known optimum is only on its slope; as low a point far from any must be on another's.
std::optional<std::size_t> Atlas::most_promising(const std::vector<Candidate>& taken) const {
  Best lowest;
  for (std::size_t entry = 0; entry < size(); ++entry) {
    if (is_optimum(entry)) continue;
    const Candidate& point = points_[entry];
    const double height =
        (point.cost - context_.standing.best_cost + context_.noise_at(point.cost)) * portable_exp(0.26 * tries_[entry]);
    double slope = height / context_.scaled_diagonal();
    for (auto other = taken.begin(); other != taken.end() && slope < lowest.cost; ++other)
      slope = std::max(slope, height / context_.scaled_distance(other->x, point.x));
    lowest.offer(entry, slope);
  }
  return lowest.cost < infinity ? std::optional(lowest.index) : std::nullopt;
}

bool Atlas::are_kin(const Candidate& a, const Candidate& b) const {
  return context_.scaled_distance(a.x, b.x) < 0.025 * context_.scaled_diagonal();
}

bool Atlas::is_the_best(const Candidate& point) const {
  return point.cost == context_.standing.best_cost && point.x == context_.best().x;
}

void Atlas::add(Candidate point, Ending ending, std::uint32_t tries) {
  if (point.cost == infinity) return;
  for (std::size_t entry = 0; entry < size(); ++entry) {
    if (tries_[entry] > tries && are_kin(points_[entry], point)) tries = tries_[entry];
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

void Atlas::merge(std::size_t entry, Candidate point, Ending ending) {
  Candidate& old = points_[entry];
  const double noise = context_.noise_at(old.cost);
  if (point.cost <= old.cost + noise)
    endings_[entry] = point.cost < old.cost - noise ? ending : std::max(endings_[entry], ending);
  // The run's best point is always reported, so on a plateau it must be the one that stands for the rest.
  if (point.cost < old.cost || is_the_best(point)) old = std::move(point);
}

void Atlas::note_tries(std::size_t entry, std::uint32_t more) {
  const std::uint32_t tries = tries_[entry] + more;
  for (std::size_t other = 0; other < size(); ++other) {
    if (tries_[other] < tries && are_kin(points_[other], points_[entry])) tries_[other] = tries;
  }
}

void Atlas::keep(Archive& archive) {
  context_.keep_candidates(archive, "points", points_);
  endings_.resize(size());
  tries_.resize(size());
  archive.keep_same_size("endings", endings_);
  archive.keep_same_size("tries", tries_);
}

}  // namespace blastopt::detail
