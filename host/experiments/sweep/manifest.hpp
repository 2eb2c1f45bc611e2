// sweep.json: the plan that a folder holds, and who has worked on it.
#pragma once

#include "host/experiments/sweep/plan.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

inline constexpr int sweep_format_version = 2;

inline std::string manifest_path(const std::string& folder) { return folder + "/sweep.json"; }

/// In today's format, whichever it was written in. Nothing if the folder has none.
std::optional<Json> read_manifest(const std::string& folder);

/// Refuses a plan that is not the folder's, or an extension of it.
void check_extends(const Plan& plan, const Json& manifest, const std::string& folder);

/// `old` is the manifest that it replaces, if any.
void write_manifest(const std::string& folder, const Plan& plan, const std::optional<Json>& old);

}  // namespace blastopt::detail
