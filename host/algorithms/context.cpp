#include "host/algorithms/context.hpp"

#include <set>

#include "host/algorithms/point_index.hpp"

namespace blastopt::detail {
namespace {

/// Moves the coordinates of those variables that differ between two points in the user's units.
void follow(const Scales& scales, std::span<const double> from, std::span<const double> to,
            std::span<double> coordinates) {
  for (std::size_t d = 0; d < coordinates.size(); ++d) {
    if (to[d] != from[d]) coordinates[d] = scales.to_search(d, to[d]);
  }
}

}  // namespace

bool Context::admit(std::span<double> point) const {
  if (!repairs()) return true;
  const std::vector<double> asked = scales.to_user(point);
  std::vector<double> x = asked;
  const bool feasible = screen->feasibility().admit(x);
  follow(scales, asked, x, point);
  return feasible;
}

std::vector<double> Context::as_evaluated(std::span<const double> x) const {
  std::vector<double> coordinates(x.begin(), x.end());
  if (!repairs()) {
    if (scales.is_identity()) evaluator.write(Group::points(1, x.data()), coordinates);  // In f32 that rounds it.
    return coordinates;
  }
  const std::vector<double> asked = scales.to_user(x);
  if (const std::optional<Assessment> found = screen->assessment_of(asked))
    follow(scales, asked, found->point, coordinates);
  return coordinates;
}

std::vector<double> Context::projected(std::span<const double> x) const {
  std::vector<double> coordinates = as_evaluated(x);
  for (const auto& [d, range] : problem.integers) coordinates[d] = x[d];
  return coordinates;
}

bool Context::was_repaired(std::span<const double> x) const {
  if (!repairs()) return false;
  std::vector<double> asked = scales.to_user(x);
  const std::optional<Assessment> found = screen->assessment_of(asked);
  for (const auto& [d, range] : problem.integers) asked[d] = std::rint(asked[d]);
  return found && !std::ranges::equal(asked, found->point);
}

std::uint64_t Context::work() const {
  if (!repairs()) return UINT64_MAX - standing.evaluations_left();
  return screen->points() + screen->costly_calls();
}

std::vector<double> random_point(Context& context) {
  std::vector<double> point(context.box.dimension());
  context.evaluator.write(Group::uniform(1, context.keys.next()), point);
  return point;
}

std::vector<Candidate> distinct_optima(const Context& context, std::vector<Candidate> others, double separation) {
  std::erase_if(others, [](const Candidate& other) { return other.cost >= infeasible_cost; });
  std::ranges::stable_sort(others, {}, &Candidate::cost);
  others.insert(others.begin(), context.standing.best.candidate());
  if (others.size() == 1) return others;
  if (separation == 0) {
    // In a vast box, the index could not tell points near 0 apart.
    std::set<std::vector<double>> seen;
    std::erase_if(others, [&](const Candidate& other) { return !seen.insert(other.x).second; });
    return others;
  }

  // A point near any better one is dropped, even if that one was dropped too. Otherwise a trail of points on the way
  // to one minimum would be listed as several.
  PointIndex better(context.box);
  std::vector<Candidate> apart;
  for (std::uint32_t k = 0; k < others.size(); ++k) {
    if (better.nearest(others[k].x, 1, {}, separation).empty()) apart.push_back(others[k]);
    better.insert(k, others[k].x);
  }
  return apart;
}

}  // namespace blastopt::detail
