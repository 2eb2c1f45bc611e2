// Carrying out a sweep's runs.
#pragma once

#include "host/experiments/sweep/plan.hpp"

namespace blastopt::detail {

/// Some runs of one cell.
struct Task {
  std::size_t cell = 0;
  std::vector<std::uint64_t> runs;  ///< None means that there is no more work.
};

/// Hands in lines of the journal, and gets the next task. It is called from several threads at once.
using Exchange = std::function<Task(std::string_view finished)>;

/// Where a cell's runs go, if `together` of them can share their batches.
Hardware hardware_for(const Plan& plan, const Cell& cell, std::size_t together, Hardware wanted);

/// Works on `wanted.threads` threads until each is given no more.
void work_through(const Plan& plan, const Hardware& wanted, const Exchange& exchange, const Abandon& interrupted);

}  // namespace blastopt::detail
