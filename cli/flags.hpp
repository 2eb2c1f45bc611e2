// The flags that several commands share.
#pragma once

#include "cli/command.hpp"
#include "host/problem/hardware.hpp"
#include "host/run/search.hpp"

namespace blastopt::cli {

Flags problem_flags();
Flags search_flags();
Flags hardware_flags();
inline constexpr Flag json_flag{"--json", "", "Print one JSON value and nothing else"};

inline constexpr Flag data_dir_flag{"--data-dir", "DIR", "The data files of cec2013/f11 to f20", "Problem"};

/// `dimension` is what a file of points implies.
detail::ProblemSpec problem_from(const Arguments& arguments, std::optional<std::size_t> dimension = {});
detail::SearchSpec search_from(const Arguments& arguments, detail::Goal goal);
detail::Hardware hardware_from(const Arguments& arguments);

}  // namespace blastopt::cli
