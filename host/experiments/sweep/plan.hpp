// A sweep's plan, expanded. docs/sweeps.md gives the format.
#pragma once

#include <map>

#include "host/run/search.hpp"

namespace blastopt::detail {

inline constexpr int plan_format_version = 1;
inline constexpr std::size_t most_cells = 100'000;
inline constexpr std::size_t most_runs = 5'000'000;

struct PlannedProblem {
  std::string label;
  ProblemSpec spec;
  bool maximize = false;
  std::optional<double> best;        ///< The optimum's value, for scoring and stopping only.
  const Function* scored = nullptr;  ///< If its runs get a peak ratio.
};

/// One algorithm with one set of options on one problem.
struct Cell {
  std::string label;
  std::size_t problem = 0;
  RunOptions options;     ///< Without a seed or a machine.
  std::string command{};  ///< What makes one of its runs, less the seed.
  std::string key{};      ///< The cell's identity: a hash of that, as the plan has it.

  [[nodiscard]] const Algorithm& algorithm() const;
};

struct Plan {
  std::string text;
  std::uint64_t seed = 1;
  std::size_t runs = 1;
  std::optional<double> stop_within;
  std::vector<PlannedProblem> problems;
  bool has_instances = false;  ///< Whether any of those is an instance.
  std::vector<Cell> cells;
  std::string data_dir;
  /// A folder goes on with the algorithm that a name meant when its sweep began.
  std::map<std::string, std::string> aliases;

  /// The cells that name `name` then run `algorithm`, and keep their keys.
  void add_alias(const std::string& name, const std::string& algorithm);

  /// Runs are counted from 0 here, and from 1 in files.
  [[nodiscard]] std::uint64_t seed_of(const Cell& cell, std::size_t run) const;
  /// Today's, of each cell's algorithm.
  [[nodiscard]] std::vector<std::uint64_t> revisions() const;
  /// In coordinates, for each run.
  [[nodiscard]] double work_of(const Cell& cell) const;
};

/// Refuses any mistake, with its line, before anything runs. `name` is for messages, and a `data_dir` overrides the
/// plan's.
Plan parse_plan(std::string_view bytes, const std::string& name, const std::string& data_dir = "");

}  // namespace blastopt::detail
