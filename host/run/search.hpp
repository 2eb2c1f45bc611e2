// A search as checked, and completed with defaults.
#pragma once

#include "host/algorithms/registry.hpp"
#include "host/run/options.hpp"

namespace blastopt::detail {

struct Search {
  const Algorithm* algorithm;
  Settings settings;
  std::uint64_t budget;
  double target_cost;
  double time_limit;
  std::uint64_t seed;
  std::vector<double> start;
  /// How much worse than the best an optimum may be. By default, what the algorithm cannot tell from the best.
  std::optional<double> tolerance;
  Finish finish;

  [[nodiscard]] std::size_t batch_size() const { return algorithm->batch_size(settings); }
};

/// Puts what comes with a problem under the user's own choices: a preset, and a competition's budget. Refuses a
/// problem that an algorithm which looks inside cannot take apart.
void add_problems_defaults(SearchSpec& spec, const Problem& problem);

/// Has `auto` keep the problem's workers busy, unless the user has chosen its batch.
void suit_workers(SearchSpec& spec, const Problem& problem);

Search make_search(const SearchSpec& spec, const Landscape& landscape);

}  // namespace blastopt::detail
