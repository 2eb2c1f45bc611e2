// blastopt list
#include <array>

#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/algorithms/registry.hpp"
#include "host/run/json.hpp"
#include "host/support/errors.hpp"

namespace blastopt::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

std::string describe_optimum(const detail::Function& function) {
  if (function.has_instances()) return fmt::format("min by instance ({})", function.title);
  const bool scales = function.dimension == 0 && function.best_per_variable != 0;
  std::string text = fmt::format("{} {:.10g}", function.maximize ? "max" : "min",
                                 scales ? function.best_per_variable : function.best_in(function.dimension));
  if (scales) text += function.best == 0 ? " n" : fmt::format(" n {:+g}", function.best);
  if (const std::size_t count = std::max(function.optima.size(), function.contest.peaks); count > 1)
    return fmt::format("{} at {} points{}", text, count, function.needs_data() ? "; needs --data-dir" : "");
  if (function.needs_data()) return fmt::format("{} ({}); needs data", text, function.title);
  const detail::Coordinates& x = function.optima.front();
  if (x.size() > 4) return text;
  if (x.size() == 1 && function.dimension != 1) return fmt::format("{} at {:.7g} in every variable", text, x[0]);
  return fmt::format("{} at ({:.4g})", text, fmt::join(x, ", "));
}

void describe(const detail::Function& function, Rows& rows) {
  if (rows.empty()) rows.push_back({"name", "dimension", "bounds", "optimum"});
  std::vector<std::string> box;
  box.reserve(function.box.size());
  for (const auto& [lower, upper] : function.box) box.push_back(fmt::format("{:g}:{:g}", lower, upper));
  std::string dimension = function.dimension > 0 ? std::to_string(function.dimension) : "any";
  if (!function.dimensions.empty()) dimension = fmt::format("{}", fmt::join(function.dimensions, ","));
  rows.push_back(
      {std::string(function.name), dimension, fmt::format("{}", fmt::join(box, ",")), describe_optimum(function)});
  if (!function.constraint.text.empty()) rows.back().back() += fmt::format(", subject to {}", function.constraint.text);
}

void describe(const detail::Algorithm& algorithm, Rows& rows) {
  if (!rows.empty()) rows.emplace_back();
  rows.push_back({fmt::format("{}: {}", algorithm.name, algorithm.summary)});
  for (const detail::Option& option : algorithm.options) {
    const std::string choices =
        option.rule.choices.empty() ? "" : fmt::format(": {}", fmt::join(option.rule.choices, ", "));
    rows.push_back({fmt::format("  {}", option.name),
                    fmt::format("{}{} (default: {})", option.meaning, choices, option.default_text)});
  }
}

void describe(const detail::Backend& backend, Rows& rows) {
  rows.push_back({std::string(backend.name), std::string(backend.summary),
                  backend.available() ? "available" : "not available: " + backend.obstacle()});
}

template <auto Entries>
std::string listing(bool as_json) {
  detail::Json json = detail::Json::array();
  Rows rows;
  for (const auto& entry : Entries()) {
    json.push_back(to_json(entry));
    describe(entry, rows);
  }
  return as_json ? detail::to_text(json) : align(rows);
}

struct Listing {
  std::string_view name;
  std::string (*text)(bool as_json);
};

ExitStatus list(const Arguments& arguments) {
  static constexpr std::array<Listing, 3> topics = {{{"functions", listing<detail::catalogue>},
                                                     {"algorithms", listing<detail::algorithms>},
                                                     {"backends", listing<detail::backends>}}};
  if (!arguments.has("topic")) detail::refuse("say what to list: functions, algorithms or backends");
  print(detail::find_named(topics, "topic", arguments.required("topic")).text(arguments.has("--json")));
  return done;
}

}  // namespace

Command list_command() {
  return {"list",
          "Show the functions, algorithms or back ends",
          "  blastopt list functions\n  blastopt list backends --json",
          {{"topic", "TOPIC", "functions, algorithms or backends"}, json_flag()},
          list};
}

}  // namespace blastopt::cli
