// A search as a user states it, and as checked and completed with defaults.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

inline constexpr std::uint64_t most_evaluations = 1'000'000'000'000'000;

struct SearchSpec {
  Goal goal = Goal::best;
  std::string algorithm = "auto";
  Assignments settings{};
  std::optional<std::uint64_t> budget{};  ///< By default 10,000 for each variable, or 50,000 for peaks.
  std::optional<double> target{};         ///< In the user's sign.
  std::optional<double> time_limit{};
  std::optional<std::uint64_t> seed{};  ///< By default one is chosen.
  std::vector<double> start{};
  std::string checkpoint{};  ///< A file; may be empty.
  /// How much worse than the best an optimum may be. By default, what the algorithm cannot tell from the best.
  std::optional<double> tolerance{};
  bool polish = false;
};

struct Search {
  const Algorithm* algorithm;
  Settings settings;
  std::uint64_t budget;
  double target_cost;
  double time_limit;
  std::uint64_t seed;
  std::vector<double> start;
  std::optional<double> tolerance;
  std::optional<std::uint64_t> polish;  ///< The evaluations that are set aside for it.

  /// Of a usual batch that a back end makes; sparse shrapnel is made on the host.
  [[nodiscard]] std::size_t batch_size() const {
    if (algorithm->batch_option.empty() || (algorithm->name == "gem" && settings.choice("sampler") == "sparse"))
      return 0;
    return settings.count(algorithm->batch_option);
  }
};

/// SearchSpec's tolerance, from the two ways in which users give it.
std::optional<double> tie_tolerance(bool local, std::optional<double> tolerance);

Search make_search(const SearchSpec& spec, const Landscape& landscape);

}  // namespace blastopt::detail
