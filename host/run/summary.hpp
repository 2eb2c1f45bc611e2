// What a run came to. It is assembled here alone, and every front door shows it.
#pragma once

#include "host/run/run.hpp"

namespace blastopt::detail {

struct Summary {
  RunOptions options;  ///< As they ran: the algorithm, budget, seed and machine are filled in.
  Settings settings;   ///< The algorithm's, with their defaults.
  std::uint64_t revision = 0;

  std::vector<double> x{};  ///< Empty if no finite value was found.
  double f = 0;
  bool feasible = false;
  double violation = 0;
  std::vector<Optimum> optima{};
  std::vector<TraceRow> trace{};  ///< The last row is the end of the run. Empty without a feasible point.
  std::optional<NoiseEstimate> noise{};
  std::vector<std::string> at_edge{};  ///< The variables in which `x` is as far towards an open end as the search goes.

  std::uint64_t evaluations = 0;
  std::uint64_t constraint_evaluations = 0;
  std::uint64_t batches = 0;
  std::uint64_t failed_points = 0;
  Stop stop = Stop::running;
  double seconds = 0;
  bool incremental = false;
  bool looks_inside = false;  ///< As its algorithm does.
  std::string warning{};      ///< For the user, of something that changed no result.

  /// Why it has no feasible point; empty if it has one.
  [[nodiscard]] std::string_view failure() const {
    return feasible ? "" : x.empty() ? "no finite value was found" : "no feasible point was found";
  }
  /// A sentence on the noise, and on what `f` then means; empty if none was noticed.
  [[nodiscard]] std::string noise_remark() const;
  /// A sentence on `at_edge`; empty if that is.
  [[nodiscard]] std::string edge_remark() const;
};

/// Takes resolved hardware.
Summary summarize(const Run& run, const SearchSpec& spec, const Hardware& hardware);

/// The run's trace, with a row for its end.
std::vector<TraceRow> closed_trace(const Run& run);

}  // namespace blastopt::detail
