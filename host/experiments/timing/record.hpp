// A timing study as files. docs/gpu.md describes them.
#pragma once

#include "host/experiments/timing/study.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

inline constexpr int study_format_version = 1;

Json study_record(const Study& study, std::span<const Comparison> comparisons);

/// Writes study.json, and its rows as study.csv.
void save_study(const std::string& folder, const Json& record);

}  // namespace blastopt::detail
