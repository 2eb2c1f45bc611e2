#include "host/algorithms/optimizer.hpp"

#include <algorithm>

namespace blastopt::detail {

void Context::keep_points(Archive& archive, const std::string& field, std::vector<double>& rows,
                          std::size_t most) const {
  archive.keep(field, rows);
  if (!archive.restoring()) return;
  archive.require(rows.size() % dimension() == 0 && rows.size() / dimension() <= most, field);
  for (std::size_t at = 0; at < rows.size(); ++at) {
    archive.require(rows[at] >= lower[at % dimension()] && rows[at] <= upper[at % dimension()], field);
  }
}

void Context::keep_candidates(Archive& archive, const std::string& field, std::vector<Candidate>& candidates) const {
  std::vector<double> rows;
  std::vector<double> costs;
  for (const Candidate& candidate : candidates) {
    rows.insert(rows.end(), candidate.x.begin(), candidate.x.end());
    costs.push_back(candidate.cost);
  }
  keep_costs(archive, field + " costs", costs);
  keep_points(archive, field, rows, costs.size());
  archive.require(rows.size() == costs.size() * dimension(), field);
  if (archive.restoring()) candidates = candidates_of(rows, costs);
}

void Context::keep_candidate(Archive& archive, const std::string& field, Candidate& candidate) const {
  std::vector<Candidate> one = {candidate};
  keep_candidates(archive, field, one);
  archive.require(one.size() == 1, field);
  candidate = std::move(one[0]);
}

double Context::noise_at(double cost) const {
  const double rounding = 16 * evaluator.engine().epsilon();
  return rounding * std::abs(cost) + std::max(rounding, evaluator.has_equalities() ? 1e-6 : 0) * standing.gap;
}

std::vector<double> Context::random_point() {
  std::vector<double> point(dimension());
  evaluator.write(Group::uniform(1, fresh_key()), point);
  return point;
}

std::vector<Candidate> Context::distinct(std::vector<Candidate> others, double separation) const {
  std::erase_if(others, [](const Candidate& other) { return other.cost >= infeasible_cost; });
  std::ranges::stable_sort(others, {}, &Candidate::cost);
  others.insert(others.begin(), best());

  // A point near any better one is dropped, even if that one was: stragglers line up behind one another.
  std::vector<Candidate> apart;
  for (auto candidate = others.begin(); candidate != others.end(); ++candidate) {
    evaluator.admit(candidate->x);
    const auto is_near = [&](const Candidate& better) { return scaled_distance(better.x, candidate->x) <= separation; };
    if (std::none_of(others.begin(), candidate, is_near)) apart.push_back(*candidate);
  }
  return apart;
}

}  // namespace blastopt::detail
