#include "host/algorithms/context.hpp"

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

  // A point near any better one is dropped, even if that one was dropped too. Otherwise a trail of points on the way
  // to one minimum would be listed as several.
  std::vector<Candidate> apart;
  for (auto candidate = others.begin(); candidate != others.end(); ++candidate) {
    context.evaluator.admit(candidate->x);
    const auto is_near = [&](const Candidate& better) {
      return context.box.scaled_distance(better.x, candidate->x) <= separation;
    };
    if (std::none_of(others.begin(), candidate, is_near)) apart.push_back(*candidate);
  }
  return apart;
}

}  // namespace blastopt::detail
