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
inline Flag data_dir_flag() { return {"--data-dir", "DIR", "The data files of cec2013/f11 to f20", "Problem"}; }

/// Tells the user how it was read, where there was a doubt.
std::vector<double> numbers_of(detail::Table table);

/// `dimension` is what a file of points implies.
detail::ProblemSpec problem_from(const Arguments& arguments, std::optional<std::size_t> dimension = {});
detail::RunOptions options_from(const Arguments& arguments);

}  // namespace blastopt::cli
