// Results and listings as JSON. Scripts rely on these names: add, but never rename.
#pragma once

#include "host/run/summary.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

/// All but the points, which `add_points` fills in.
Json to_json(const Summary& summary, const ProblemSpec& spec, const Problem& problem);
void add_points(const Summary& summary, Json& json);
/// What it takes to draw the landscape again.
Json to_json(const ProblemSpec& spec);
Json to_json(const Settings& settings);
Json to_json(const Function& function);
Json to_json(const Algorithm& algorithm);
Json to_json(const Backend& backend);

}  // namespace blastopt::detail
