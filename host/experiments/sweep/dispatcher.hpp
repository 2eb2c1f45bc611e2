// Hands out a sweep's missing runs, longest first, and files the results.
#pragma once

#include <mutex>

#include "host/experiments/sweep/folder.hpp"
#include "host/experiments/sweep/worker.hpp"

namespace blastopt::detail {

/// One of several parts of a plan, which take its runs in turn.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

/// Reads `I/N`, with I from 1 to N.
Shard parse_shard(std::string_view text);

/// What to run besides the runs that are missing, and those that the machine spoilt.
struct Redo {
  bool older = false;   ///< Those of an older revision of their algorithm.
  bool failed = false;  ///< Those that threw, or found no feasible point.
};

struct SweepProgress {
  std::size_t runs = 0;  ///< Those that were to be made, at the start.
  std::size_t finished = 0;
  std::size_t outranked = 0;  ///< Those of them that threw, so that an earlier result still stands.
  std::string cause{};        ///< Of the last such.
  double share = 0;           ///< Of their work.
};

class Dispatcher {
 public:
  Dispatcher(const Plan& plan, SweepFolder& folder, Shard shard, Redo redo, Abandon interrupted);

  [[nodiscard]] const SweepProgress& progress() const { return progress_; }

  /// An Exchange. If the folder cannot be written, it hands out no more. `finish` then tries once more to
  /// save what was finished, and throws.
  Task exchange(const Request& request);
  void finish();

  std::function<void(const SweepProgress&)> on_progress;

 private:
  [[nodiscard]] bool is_wanted(std::size_t cell, std::size_t run) const;
  Task next_task();
  /// Up to so many runs of the cell that is being handed out.
  Task take(std::size_t count);

  const Plan& plan_;
  SweepFolder& folder_;
  Shard shard_;
  Redo redo_;
  Abandon interrupted_;

  std::mutex mutex_;
  std::vector<std::size_t> order_;
  std::size_t position_ = 0;
  std::size_t next_run_ = 0;
  std::vector<std::size_t> missing_;  ///< For each cell, at the start.
  std::unordered_map<std::string, double> share_of_one_;
  SweepProgress progress_;
  std::vector<std::uint64_t> revisions_;  ///< Today's, for each cell.
  std::vector<Record> unsaved_;
  std::exception_ptr failure_;
};

}  // namespace blastopt::detail
