// What `blastopt sweep` prints.
#pragma once

#include "cli/command.hpp"
#include "host/experiments/sweep/folder.hpp"

namespace blastopt::cli {

/// Writes runs.csv and prints its summary. `made` of the runs are new.
ExitStatus conclude(const Arguments& arguments, const detail::Plan& plan, detail::SweepFolder& folder,
                    const std::string& path, std::size_t made);

/// For a dry run.
ExitStatus preview(const Arguments& arguments, const detail::Plan& plan, std::size_t missing);

}  // namespace blastopt::cli
