#include "host/algorithms/candidate.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

std::vector<Candidate> candidates_of(std::span<const double> rows, std::span<const double> costs) {
  std::vector<Candidate> candidates;
  for (std::size_t k = 0; k < costs.size(); ++k) {
    const std::span<const double> row = Rows{rows, rows.size() / costs.size()}[k];
    candidates.push_back({{row.begin(), row.end()}, costs[k]});
  }
  return candidates;
}

void serialize_costs(Serializer& state, const std::string& name, std::vector<double>& costs) {
  state.field(name, costs);
  for (const double cost : costs) state.require(cost > -infinity, name);
}

void serialize_points(Serializer& state, const std::string& name, std::vector<double>& rows, const SearchBox& box,
                      std::size_t most) {
  state.field(name, rows);
  if (!state.restoring()) return;
  const std::size_t dimension = box.dimension();
  state.require(rows.size() % dimension == 0 && rows.size() / dimension <= most, name);
  for (std::size_t at = 0; at < rows.size(); ++at)
    state.require(rows[at] >= box.lower[at % dimension] && rows[at] <= box.upper[at % dimension], name);
}

void serialize_candidates(Serializer& state, const std::string& name, std::vector<Candidate>& candidates,
                          const SearchBox& box) {
  std::vector<double> rows;
  std::vector<double> costs;
  for (const Candidate& candidate : candidates) {
    rows.insert(rows.end(), candidate.x.begin(), candidate.x.end());
    costs.push_back(candidate.cost);
  }
  serialize_costs(state, name + " costs", costs);
  serialize_points(state, name, rows, box);
  state.require(rows.size() == costs.size() * box.dimension(), name);
  if (state.restoring()) candidates = candidates_of(rows, costs);
}

void serialize_candidate(Serializer& state, const std::string& name, Candidate& candidate, const SearchBox& box) {
  std::vector<Candidate> one = {candidate};
  serialize_candidates(state, name, one, box);
  state.require(one.size() == 1, name);
  candidate = std::move(one[0]);
}

}  // namespace blastopt::detail
