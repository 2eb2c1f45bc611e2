#include "host/problem/variables.hpp"

#include <set>

#include "host/formula/parser.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

std::optional<Interval> to_interval(std::span<const std::string_view> ends) {
  const std::optional<double> lower = to_number(ends.front());
  const std::optional<double> upper = to_number(ends.back());
  return ends.size() == 2 && lower && upper ? std::optional(Interval{*lower, *upper}) : std::nullopt;
}

void sort_and_drop_repeats(std::vector<std::size_t>& variables) {
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
}

void set_names(Problem& problem, const std::vector<std::string>& names, std::size_t dimension) {
  if (!names.empty() && names.size() != dimension)
    refuse("there are {} names for {} variables; give one for each", names.size(), dimension);
  std::set<std::string_view> seen;
  for (const std::string& name : names) {
    if (name.empty()) refuse("the name of variable {} is empty", seen.size() + 1);
    if (!seen.insert(name).second) refuse("two variables are called {}", quote(name));
  }
  problem.names = names;
}

[[noreturn]] void refuse_bounds(const Problem& problem, std::size_t d, Interval bounds, std::string_view rule) {
  refuse("the bounds of variable {} are {}:{}; {}",
         problem.names.empty() ? std::to_string(d + 1) : quote(problem.names[d]), bounds.lower, bounds.upper, rule);
}

}  // namespace

std::string format_bounds(const std::vector<Interval>& bounds) {
  std::string text;
  for (const auto& [lower, upper] : bounds) text += fmt::format("{}{}:{}", text.empty() ? "" : ",", lower, upper);
  return text;
}

std::vector<Interval> parse_bounds(std::string_view text) {
  std::vector<Interval> bounds;
  for (const std::string_view pair : split(text, ',')) {
    const std::optional<Interval> range = to_interval(split(pair, ':'));
    if (!range)
      refuse("the bounds of variable {} are {}; they must be two numbers, as in -5:5", bounds.size() + 1, quote(pair));
    bounds.push_back(*range);
  }
  return bounds;
}

void add_variable(ProblemSpec& spec, std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view name = trim(text.substr(0, equals));
  const std::vector<std::string_view> parts = split(text.substr(equals + 1), ':');
  const std::optional<Interval> range = parts.size() < 2 ? std::nullopt : to_interval(std::span(parts).first(2));
  if (equals == std::string_view::npos || !range)
    refuse("the variable is {}; it must be NAME=LO:HI, and may end with :log or :int", quote(text));
  if (!is_identifier(name))
    refuse("a variable is called {}; a name has letters, digits and _, and does not begin with a digit", quote(name));
  for (const std::string_view kind : std::span(parts).subspan(2)) {
    if (!is_among("log int", trim(kind))) refuse_name("kind of variable", kind, {"log", "int"});
    (trim(kind) == "log" ? spec.logarithmic : spec.integers).push_back(spec.names.size());
  }
  spec.names.emplace_back(name);
  spec.bounds.push_back(*range);
}

std::string format_variable(const ProblemSpec& spec, std::size_t variable) {
  return fmt::format("{}={}{}", spec.names[variable], format_bounds({spec.bounds[variable]}),
                     std::ranges::count(spec.logarithmic, variable) > 0 ? ":log" : "");
}

std::size_t find_variable(const ProblemSpec& spec, std::string_view field, std::string_view text) {
  if (spec.names.empty() || !is_identifier(trim(text))) return parse_count(field, text, 1, most_variables) - 1;
  const auto found = std::ranges::find(spec.names, trim(text));
  if (found == spec.names.end()) refuse_name("variable", text, {spec.names.begin(), spec.names.end()});
  return static_cast<std::size_t>(found - spec.names.begin());
}

void set_variables(Problem& problem, const ProblemSpec& spec, const std::vector<Interval>& bounds,
                   std::size_t dimension) {
  if (bounds.empty()) refuse("the bounds are missing; give one pair for all variables, or one for each");
  if (bounds.size() != 1 && bounds.size() != dimension) {
    refuse("there are {} pairs of bounds for {} variables; give one pair, or one for each", bounds.size(), dimension);
  }
  set_names(problem, spec.names, dimension);
  const auto range_of = [&](std::size_t d) { return bounds[bounds.size() == 1 ? 0 : d]; };
  Landscape& landscape = problem.landscape;
  for (std::size_t d = 0; d < dimension; ++d) {
    const auto [lower, upper] = range_of(d);
    if (std::isnan(lower) || std::isnan(upper)) refuse_bounds(problem, d, {lower, upper}, "both must be numbers");
    if (lower > upper) refuse_bounds(problem, d, {lower, upper}, "the lower must not exceed the upper");
    landscape.lower.push_back(lower == -infinity ? -open_end : lower);
    landscape.upper.push_back(upper == infinity ? open_end : upper);
    if (std::isfinite(lower) && std::isfinite(upper)) continue;
    if (landscape.lower[d] >= landscape.upper[d])
      refuse_bounds(problem, d, {lower, upper}, fmt::format("an open end reaches only to {:g}", open_end));
    problem.open.push_back(d);
  }
  problem.logarithmic = spec.logarithmic;
  sort_and_drop_repeats(problem.logarithmic);
  for (const std::size_t d : problem.logarithmic) {
    if (d >= dimension) refuse("variable {} is to be logarithmic, but there are {} variables", d + 1, dimension);
    if (range_of(d).lower <= 0) refuse_bounds(problem, d, range_of(d), "on a log scale both must be above 0");
  }
}

void set_integers(Problem& problem, std::vector<std::size_t> integers) {
  constexpr double nearly_half = 0.499;  // A whole half could round out of the range.
  Landscape& landscape = problem.landscape;
  sort_and_drop_repeats(integers);
  for (const std::size_t d : integers) {
    if (d >= landscape.dimension())
      refuse("variable {} is to be an integer, but there are {} variables", d + 1, landscape.dimension());
    const Interval range{std::ceil(landscape.lower[d]) + 0.0, std::floor(landscape.upper[d])};
    if (range.lower > range.upper)
      refuse_bounds(problem, d, {landscape.lower[d], landscape.upper[d]}, "they hold no integer");
    const double margin = range.lower < range.upper ? nearly_half : 0;
    landscape.lower[d] = range.lower - margin;
    landscape.upper[d] = range.upper + margin;
    problem.integers.push_back({d, range});
  }
}

std::vector<std::size_t> variables_at_the_edge(const Problem& problem, std::span<const double> x) {
  // A search that ends by its budget may stop a little short.
  constexpr double far_out = 1e-3 * open_end;
  std::vector<std::size_t> found;
  for (const std::size_t d : problem.open) {
    if (x.empty() || std::abs(x[d]) < far_out) continue;
    if (std::abs(x[d] < 0 ? problem.landscape.lower[d] : problem.landscape.upper[d]) == open_end) found.push_back(d);
  }
  return found;
}

}  // namespace blastopt::detail
