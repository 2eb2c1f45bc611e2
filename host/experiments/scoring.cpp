#include "host/experiments/scoring.hpp"

#include <algorithm>
#include <cmath>

#include "host/problem/prepared_function.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

class Mean {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    sum_ += value;
    ++count_;
  }
  [[nodiscard]] double value() const { return count_ > 0 ? sum_ / count_ : not_a_number; }

 private:
  double sum_ = 0;
  double count_ = 0;
};

template <class Items, class Measure>
double mean_of(const Items& items, Measure measure) {
  Mean mean;
  for (const auto& item : items) mean.add(measure(item));
  return mean.value();
}

double mean_over_hits(std::span<const Score> scores, double Score::Hit::*field) {
  return mean_of(scores, [&](const Score& score) {
    return mean_of(score.hits, [&](const auto& hit) { return hit ? (*hit).*field : not_a_number; });
  });
}

}  // namespace

std::vector<Optimum> known_optima(const Function& function, std::size_t count) {
  std::vector<Coordinates> points = function.optima_in(function.dimension);
  points.insert(points.end(), function.local_optima.begin(), function.local_optima.end());
  points.resize(std::min(count, points.size()));
  const ProblemSpec problem{.function = std::string(function.name)};
  std::vector<Optimum> optima;
  optima.reserve(points.size());
  for (const Coordinates& x : points) optima.push_back({x, evaluate(problem, {"scalar", 1}, x)[0]});
  return optima;
}

void Score::observe(std::span<const Peak> peaks, std::span<const Optimum> points, bool maximize, std::uint64_t spent) {
  hits.resize(peaks.size());
  for (std::size_t k = 0; k < peaks.size(); ++k) {
    const Peak& peak = peaks[k];
    for (const Optimum& point : points) {
      const double shortfall = maximize ? peak.optimum.f - point.f : point.f - peak.optimum.f;
      if (shortfall > peak.slack || (hits[k] && shortfall >= hits[k]->shortfall)) continue;
      const double distance = std::sqrt(squared_distance(point.x, peak.optimum.x));
      if (distance <= peak.radius) hits[k] = {shortfall, distance};
    }
  }
  if (success) return;
  evaluations = static_cast<double>(spent);
  success = std::ranges::all_of(hits, [](const auto& hit) { return hit.has_value(); });
}

double success_percent(std::span<const Score> scores) {
  return mean_of(scores, [](const Score& score) { return score.success ? 100 : 0; });
}

double mean_evaluations(std::span<const Score> scores) {
  return mean_of(scores, [](const Score& score) { return score.evaluations; });
}

double mean_evaluations_to_success(std::span<const Score> scores) {
  return mean_of(scores, [](const Score& score) { return score.success ? score.evaluations : not_a_number; });
}

double percent_of_peaks_found(std::span<const Score> scores, std::size_t first, std::size_t count) {
  return mean_of(scores, [&](const Score& score) {
    const auto chosen = std::span(score.hits).subspan(first, std::min(count, score.hits.size() - first));
    return mean_of(chosen, [](const auto& hit) { return hit ? 100 : 0; });
  });
}

double position_error(std::span<const Score> scores) { return mean_over_hits(scores, &Score::Hit::distance); }
double mean_shortfall(std::span<const Score> scores) { return mean_over_hits(scores, &Score::Hit::shortfall); }

}  // namespace blastopt::detail
