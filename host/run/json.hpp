// Results and listings as JSON. Scripts rely on these names: add, but never rename.
#pragma once

#include "host/run/summary.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

Json to_json(const Summary& summary, const Problem& problem);
/// What it takes to draw the landscape again.
Json to_json(const ProblemSpec& spec);
Json to_json(const Settings& settings);
Json to_json(const Function& function);
Json to_json(const Algorithm& algorithm);
Json to_json(const Backend& backend);

}  // namespace blastopt::detail
