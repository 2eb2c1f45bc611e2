#include "host/experiments/peak_score.hpp"

#include <algorithm>

#include "host/support/rows.hpp"

namespace blastopt::detail {

PeakScore score_peaks(const Function& function, std::span<const Optimum> reported) {
  constexpr double accuracy = 1e-5;
  const Contest& contest = function.contest;
  std::vector<Optimum> counted;
  for (const Optimum& point : reported) {
    const auto is_near = [&](const Optimum& better) {
      return std::sqrt(squared_distance(better.x, point.x)) <= contest.radius;
    };
    if (std::abs(point.f - function.best) <= accuracy && std::ranges::none_of(counted, is_near))
      counted.push_back(point);
  }
  const auto found = static_cast<double>(std::min(counted.size(), contest.peaks));
  return {found / static_cast<double>(contest.peaks), 2 * found / static_cast<double>(contest.peaks + reported.size())};
}

}  // namespace blastopt::detail
