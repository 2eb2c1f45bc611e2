#include "host/algorithms/context.hpp"

#include "host/algorithms/point_index.hpp"

namespace blastopt::detail {

std::vector<double> random_point(Context& context) {
  std::vector<double> point(context.box.dimension());
  context.evaluator.write(Group::uniform(1, context.keys.next()), point);
  return point;
}

std::vector<Candidate> distinct_optima(const Context& context, std::vector<Candidate> others, double separation) {
  std::erase_if(others, [](const Candidate& other) { return other.cost >= infeasible_cost; });
  std::ranges::stable_sort(others, {}, &Candidate::cost);
  others.insert(others.begin(), context.standing.best.candidate());
  for (Candidate& candidate : others) context.evaluator.admit(candidate.x);
  if (others.size() == 1) return others;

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
