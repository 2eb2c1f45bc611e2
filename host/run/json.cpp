#include "host/run/json.hpp"

#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

Json to_json(const std::vector<Interval>& box) {
  Json bounds = Json::array();
  for (const auto& [lower, upper] : box) bounds.push_back({lower, upper});
  return bounds;
}

Json names_to_json(const std::vector<std::string>& names) { return names.empty() ? Json() : Json(names); }

Json to_json(const NoiseEstimate& noise) {
  return {{"deviation", noise.deviation}, {"draws", noise.draws}, {"error", or_null(noise.error)}};
}

template <class Member>
Json member_to_json(const Member& member) {
  if constexpr (requires { member.has_value(); }) {
    return or_null(member);
  } else if constexpr (std::is_same_v<Member, std::string>) {
    return member.empty() ? Json() : Json(member);
  } else {
    return member;
  }
}

}  // namespace

Json to_json(const Summary& summary, const ProblemSpec& spec, const Problem& problem) {
  Json json = {{"algorithm", summary.options.algorithm},
               {"revision", summary.revision},
               {"function", problem.name},
               {"dimension", problem.landscape.dimension()},
               {"names", names_to_json(problem.names)},
               {"best", nullptr},
               {"optima", Json::array()},
               {"feasible", summary.feasible},
               {"incremental", summary.incremental},
               {"looks_inside", summary.looks_inside},
               {"violation", summary.violation},
               {"noise", summary.noise ? to_json(*summary.noise) : Json()},
               {"evaluations", summary.evaluations},
               {"constraint_evaluations", summary.constraint_evaluations},
               {"at_edge", summary.at_edge},
               {"failed_points", summary.failed_points},
               {"stop", name_of(summary.stop)},
               {"seconds", summary.seconds}};
  for_each_option(summary.options, [&](const auto& member, const RunOption& option) {
    if (option.is_at(door::result)) json[std::string(option.name)] = member_to_json(shown(member));
  });
  json["settings"] = to_json(summary.settings);
  json["problem"] = to_json(spec);
  json["problem"]["maximize"] = problem.landscape.maximize;
  return json;
}

void add_points(const Summary& summary, Json& json) {
  const auto point = [](const std::vector<double>& x, double f) {
    Json entry = {{"f", f}, {"x", nullptr}};
    entry["x"] = x;
    return entry;
  };
  if (!summary.x.empty()) json["best"] = point(summary.x, summary.f);
  for (const Optimum& optimum : summary.optima) json["optima"].push_back(point(optimum.x, optimum.f));
}

Json to_json(const ProblemSpec& spec) {
  const bool own_box = spec.bounds.empty() && !spec.own;
  const std::vector<Interval>& box = own_box ? find_named(catalogue(), "function", spec.function).box : spec.bounds;
  const bool has_instances = !spec.own && find_named(catalogue(), "function", spec.function).has_instances();
  std::vector<std::size_t> logarithmic = spec.logarithmic;
  for (std::size_t& variable : logarithmic) ++variable;
  return {{"kind", !spec.own            ? "function"
                   : spec.own->callback ? "external"
                                        : "expr"},
          {"text", spec.name()},
          {"bounds", to_json(box)},
          {"names", names_to_json(spec.names)},
          {"logarithmic", logarithmic},
          {"shift", spec.shift},
          {"shift_seed", or_null(spec.shift_seed)},
          {"rotate_seed", or_null(spec.rotate_seed)},
          {"data_dir", spec.data_dir},
          {"instance", has_instances ? Json(spec.instance.value_or(1)) : Json()}};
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
          {"needs_data", function.needs_data()},
          {"local_optima", function.local_optima},
          {"optima", fixed ? function.optima_in(function.dimension) : function.optima},
          {"best", function.has_instances() ? Json() : Json(function.best_in(function.dimension))},
          {"best_per_variable", fixed ? 0 : function.best_per_variable},
          {"dimensions", function.dimensions.empty() ? Json() : Json(function.dimensions)},
          {"has_instances", function.has_instances()}};
}

Json to_json(const Algorithm& algorithm) {
  Json options = Json::array();
  for (const Option& option : algorithm.options) {
    options.push_back({{"name", option.name}, {"meaning", option.meaning}, {"default", option.default_text}});
    if (!option.rule.choices.empty()) options.back()["choices"] = option.rule.choices;
  }
  return {{"name", algorithm.name},
          {"summary", algorithm.summary},
          {"revision", algorithm.revision},
          {"looks_inside", algorithm.looks_inside},
          {"options", options}};
}

Json to_json(const Backend& backend) {
  return {{"name", backend.name}, {"summary", backend.summary}, {"available", backend.available()}};
}

}  // namespace blastopt::detail
