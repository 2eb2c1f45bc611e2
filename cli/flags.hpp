// The flags that several commands share.
#pragma once

#include "cli/command.hpp"
#include "host/files/table.hpp"
#include "host/run/options.hpp"

namespace blastopt::cli {

Flags problem_flags();
/// Those of the table of run options that have this topic.
Flags run_flags(detail::RunOption::Topic topic);
inline Flags machine_flags() { return run_flags(detail::RunOption::Topic::machine); }

inline Flag json_flag() { return {"--json", "", "Print one JSON value and nothing else"}; }
inline Flag instance_flag() {
  return {"--instance", "N", "Which of a bbob function's instances (default: 1)", "Problem"};
}
inline Flag data_dir_flag() {
  return {"--data-dir", "DIR", "The CEC suites' data files (default for 2017 and 2022: minionpy's or ioh's)",
          "Problem"};
}

/// Tells the user how it was read, where there was a doubt.
std::vector<double> numbers_of(detail::Table table);

/// Those that --var gives.
std::vector<std::string> names_from(const Arguments& arguments);

/// `dimension` is what a file of points implies.
detail::ProblemSpec problem_from(const Arguments& arguments, std::optional<std::size_t> dimension = {});
detail::RunOptions options_from(const Arguments& arguments);

}  // namespace blastopt::cli
