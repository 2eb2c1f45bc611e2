#include "host/run/json.hpp"

#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

Json to_json(const std::vector<Interval>& box) {
  Json bounds = Json::array();
  for (const auto& [lower, upper] : box) bounds.push_back({lower, upper});
  return bounds;
}

}  // namespace

Json to_json(const Solver& solver, const std::vector<Optimum>& optima) {
  const Run& run = solver.run();
  Json listed = Json::array();
  for (const Optimum& optimum : optima) listed.push_back({{"f", optimum.f}, {"x", optimum.x}});
  return {{"algorithm", run.search().algorithm->name},
          {"function", solver.problem().name},
          {"dimension", solver.problem().landscape.dimension()},
          {"seed", run.search().seed},
          {"backend", solver.hardware().backend},
          {"threads", solver.hardware().threads},
          {"precision", name_of(solver.hardware().precision)},
          {"best", run.has_best() ? Json{{"f", run.best_value()}, {"x", run.best_point()}} : Json()},
          {"optima", listed},
          {"feasible", run.feasible()},
          {"incremental", run.incremental()},
          {"violation", solver.violation()},
          {"evaluations", run.evaluations()},
          {"stop", name_of(run.stop())},
          {"seconds", run.seconds()},
          {"budget", run.search().budget},
          {"settings", to_json(run.search().settings)}};
}

Json to_json(const ProblemSpec& spec) {
  const bool own_box = spec.bounds.empty() && !spec.own;
  const std::vector<Interval>& box = own_box ? find_named(catalogue(), "function", spec.function).box : spec.bounds;
  return {{"kind", !spec.own            ? "function"
                   : spec.own->callback ? "external"
                                        : "expr"},
          {"text", spec.name()},
          {"bounds", to_json(box)},
          {"shift", spec.shift},
          {"shift_seed", or_null(spec.shift_seed)},
          {"rotate_seed", or_null(spec.rotate_seed)},
          {"data_dir", spec.data_dir}};
}

Json to_json(const Settings& settings) {
  Json json = Json::object();
  for (const Option& option : settings.options()) {
    Json& value = json[std::string(option.name)];
    if (!option.rule.choices.empty()) {
      value = settings.choice(option.name);
    } else if (option.rule.whole) {
      value = settings.count(option.name);
    } else {
      value = settings.number(option.name);
    }
  }
  return json;
}

Json to_json(const Function& function) {
  const bool fixed = function.dimension > 0;
  return {{"name", function.name},
          {"dimension", fixed ? Json(function.dimension) : Json()},
          {"bounds", to_json(function.box)},
          {"maximize", function.maximize},
          {"constraint", function.constraint.text.empty() ? Json() : Json(function.constraint.text)},
          {"needs_data", function.composition > 0},
          {"local_optima", function.local_optima},
          {"optima", fixed ? function.optima_in(function.dimension) : function.optima},
          {"best", function.best_in(function.dimension)},
          {"best_per_variable", fixed ? 0 : function.best_per_variable}};
}

Json to_json(const Algorithm& algorithm) {
  Json options = Json::array();
  for (const Option& option : algorithm.options) {
    options.push_back({{"name", option.name}, {"meaning", option.meaning}, {"default", option.default_text}});
    if (!option.rule.choices.empty()) options.back()["choices"] = option.rule.choices;
  }
  return {{"name", algorithm.name}, {"summary", algorithm.summary}, {"options", options}};
}

Json to_json(const Backend& backend) {
  return {{"name", backend.name}, {"summary", backend.summary}, {"available", backend.available()}};
}

std::string to_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'; }

}  // namespace blastopt::detail
