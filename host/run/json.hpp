// Results and listings as JSON. Scripts rely on these names: add, but never rename.
#pragma once

#include <nlohmann/json.hpp>

#include "host/run/solver.hpp"

namespace blastopt::detail {

using Json = nlohmann::ordered_json;

Json to_json(const Solver& solver, const std::vector<Optimum>& optima);
/// What it takes to draw the landscape again.
Json to_json(const ProblemSpec& spec);
Json to_json(const Settings& settings);
Json to_json(const Function& function);
Json to_json(const Algorithm& algorithm);
Json to_json(const Backend& backend);

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// One line. Text that is not UTF-8 is mended rather than refused.
std::string to_text(const Json& json);

}  // namespace blastopt::detail
