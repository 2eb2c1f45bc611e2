#include "host/run/checkpoint.hpp"

#include "host/algorithms/registry.hpp"
#include "host/run/legacy.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

std::string hash_of_numbers(std::span<const double> numbers) { return hash_text(bytes_of(numbers)); }
std::string setting_field(const Option& option) { return fmt::format("setting {}", option.name); }

}  // namespace

Serializer open_checkpoint(std::string_view bytes, std::string name) {
  Serializer saved(bytes, std::move(name));
  upgrade_checkpoint(saved);
  return saved;
}

void Revisions::serialize(Serializer& state) {
  state.field("first revision", first);
  state.field("revision", last);
  state.require(first >= 1 && first <= last, "revision");
}

void complete_from(Serializer& saved, SearchSpec& spec) {
  const auto count = [&](const std::string& name) {
    return parse_count("the saved " + name, saved.stored(name), 0, UINT64_MAX);
  };
  if (!spec.seed) spec.seed = count("seed");
  spec.algorithm = algorithm_to_resume(saved, spec.algorithm);
  const Algorithm& algorithm = algorithm_for(spec.algorithm, spec.settings);
  Revisions revisions{};
  revisions.serialize(saved);
  const bool retuned = revisions.first < algorithm.revision;
  if (retuned && !spec.budget) spec.budget = count("budget");
  for (const Option& option : algorithm.options) {
    // A later assignment overrides an earlier, so the user's own still count.
    if ((retuned || option.name == batch_setting) && saved.has(setting_field(option)))
      spec.settings.emplace(spec.settings.begin(), option.name, saved.stored(setting_field(option)));
  }
}

void serialize_identity(Serializer& state, const Problem& problem, const Search& search, Precision precision) {
  const Landscape& landscape = problem.landscape;
  state.expect("objective", problem.name);
  state.expect("dimension", std::to_string(landscape.dimension()));
  if (problem.instance) state.expect("instance", std::to_string(*problem.instance));
  state.expect("list of names", fmt::format("{}", fmt::join(problem.names, ", ")));
  state.expect("sense", landscape.maximize ? "maximize" : "minimize");
  state.expect("box", hash_of_numbers(landscape.lower) + hash_of_numbers(landscape.upper));
  state.expect("shift", hash_of_numbers(landscape.shift));
  state.expect("rotation", hash_of_numbers(landscape.rotation));
  std::string rules;
  for (const Constraint& constraint : problem.constraints) {
    for (const auto& [lower, upper] : constraint.bounds)
      rules += fmt::format("{} in {}:{}; ", constraint.name, lower, upper);
  }
  for (const IntegerVariable& integer : problem.integers) rules += fmt::format("x{} whole; ", integer.index + 1);
  state.expect("list of constraints", rules);
  state.expect("list of log scales", fmt::format("{}", fmt::join(problem.logarithmic, " ")));
  state.expect("list of open bounds", fmt::format("{}", fmt::join(problem.open, " ")));
  state.expect("number of returned constraints", std::to_string(problem.returned_constraints));
  state.expect("precision", std::string(name_of(precision)));
  const bool polished = search.finish.kind == Finish::Kind::polish;
  const bool noisy = search.finish.kind == Finish::Kind::averaging;
  state.expect("algorithm", fmt::format("{}{}", search.algorithm->name,
                                        polished ? ", polished"
                                        : noisy  ? ", noisy"
                                                 : ""));
  // These steer a polish. Other searches show them in their settings, or use them only when they have finished.
  if (search.algorithm->polishes || polished) {
    state.expect("goal", search.settings.goal() == Goal::best ? "the best point" : "peaks");
    state.expect("tolerance", search.tolerance ? fmt::format("{}", *search.tolerance) : "the default");
  }
  state.expect("budget", std::to_string(search.budget));
  state.expect("seed", std::to_string(search.seed));
  state.expect("starting point", hash_of_numbers(search.start));
  for (const Option& option : search.settings.options()) {
    state.expect(setting_field(option), search.settings.text(option.name));
  }
}

}  // namespace blastopt::detail
