// A sweep's folder. The journal is the truth, and only ever grows; runs.csv is made from it.
#pragma once

#include <chrono>
#include <unordered_map>

#include "host/experiments/sweep/plan.hpp"
#include "host/experiments/sweep/record.hpp"
#include "host/files/file.hpp"

namespace blastopt::detail {

inline constexpr int sweep_format_version = 1;

/// Whether a folder, or a shard in it, has runs of `auto` from when that was another name for GEM.
bool holds_auto_as_gem(const std::string& folder);

class SweepFolder {
 public:
  enum class Access : std::uint8_t { look, own };

  /// Refuses a folder whose plan this one does not extend. To own one is to make it, lock it and write the plan.
  SweepFolder(std::string path, const Plan& plan, Access access);

  /// Takes in the runs of another folder, if it has any, and of the shards inside that.
  void merge(const std::string& other);

  [[nodiscard]] bool has(std::size_t cell, std::size_t run) const { return places_[cell * plan_.runs + run] != 0; }
  /// Whole lines of the journal.
  void append(std::string_view lines);

  /// Rewrites runs.csv in the plan's order, and shows each record to `visit`.
  void write_runs(const std::function<void(std::size_t cell, const Record&)>& visit = {});

 private:
  void check_plan_of(const std::string& folder) const;
  void write_manifest() const;
  [[nodiscard]] std::optional<std::size_t> slot_of(const Record& record) const;
  [[nodiscard]] std::string row_of(std::size_t cell, const Record& record) const;

  std::string path_;
  const Plan& plan_;
  std::unordered_map<std::string, std::size_t> cells_;
  std::vector<std::uint64_t> places_;  ///< Of each run's line in the journal; 0 if it has none.
  std::uint64_t journal_size_ = 0;
  std::optional<AppendFile> journal_;
  std::optional<AppendFile> rows_;
  std::chrono::steady_clock::time_point synced_;
};

}  // namespace blastopt::detail
