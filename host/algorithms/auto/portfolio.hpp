// Divides a budget among any number of searches, which take turns.
//
// A search is *on course* while it keeps lowering its own best cost, or the median of its batches, fast enough to cover
// the distance between its best and that of the others within the evaluations left. Searches that are on course share
// the budget equally. One that is not keeps a fifth of such a share if it holds the best point, and otherwise a
// hundredth. A descent that is closing in on a minimum from the best point has forty shares. The last evaluations
// polish the best point.
#pragma once

#include "host/algorithms/auto/searches.hpp"

namespace blastopt::detail {

struct NamedSearch {
  std::string name;  ///< In checkpoints.
  std::unique_ptr<Optimizer> search;
  double least_share = 0;  ///< For one whose successes come too seldom to show as progress.
  double head_start = 0;   ///< In evaluations for each variable.
};

std::unique_ptr<Optimizer> make_portfolio(Context& context, const Brief& brief, std::vector<NamedSearch> searches);

/// The evaluations at the end of a budget that a portfolio keeps for polishing.
std::uint64_t last_polish_of(std::uint64_t budget, std::size_t variables);

}  // namespace blastopt::detail
