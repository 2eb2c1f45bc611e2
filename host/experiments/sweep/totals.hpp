// What a sweep's runs come to, for each cell.
#pragma once

#include <map>

#include "host/experiments/sweep/folder.hpp"

namespace blastopt::detail {

struct CellTotals {
  std::size_t runs = 0;
  std::vector<double> values;  ///< Of the runs that found a feasible point.
  double seconds = 0;
  double peak_ratio = 0;
  double f1 = 0;
  std::map<std::uint64_t, std::size_t> revisions;  ///< How many of its results each made.

  [[nodiscard]] bool mixes_revisions() const { return revisions.size() > 1; }
};

struct SweepTotals {
  std::vector<CellTotals> cells;
  std::size_t recorded = 0;
  std::size_t failed = 0;
  std::size_t older = 0;  ///< Runs of an older revision than today's.
};

/// Rewrites runs.csv, and adds up its runs.
SweepTotals conclude_sweep(const Plan& plan, SweepFolder& folder);

}  // namespace blastopt::detail
