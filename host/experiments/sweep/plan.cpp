#include "host/experiments/sweep/plan.hpp"

#include <algorithm>
#include <set>

#include "host/algorithms/registry.hpp"
#include "host/experiments/sweep/replay.hpp"
#include "host/experiments/sweep/toml.hpp"
#include "host/files/encoding.hpp"
#include "host/problem/suites/definition.hpp"
#include "host/problem/variables.hpp"
#include "host/support/seeds.hpp"

namespace blastopt::detail {
namespace {

/// An entry of `algorithms`, with one value for each of its options.
struct Variant {
  std::string label;
  RunOptions options;
  bool states_goal;
  Field source;
  std::optional<std::size_t> guest{};
};

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return text;
}

std::string checked_label(std::string text) {
  if (trim(text).empty() || text != one_line(text) || text.size() > 200)
    refuse("the label is {}; it must be one line of 1 to 200 characters", quote(text));
  return text;
}

std::string label_of(const Field& entry, const std::string& fallback) {
  const std::optional<Field> label = entry["label"];
  return label ? label->here([&] { return checked_label(label->text()); }) : one_line(fallback);
}

void check_size(const Field& source, std::size_t cells) {
  if (cells > most_cells) source.here([] { refuse("the plan is past the limit of {} combinations", most_cells); });
}

/// A table's own keys, and those of the run options.
std::vector<std::string_view> with_run_options(std::vector<std::string_view> keys) {
  for (const RunOption& option : run_options()) {
    if (option.is_at(door::plan)) keys.push_back(option.name);
  }
  return keys;
}

OptionValue value_in(const Field& field, RunOption::Kind kind) {
  if (kind == RunOption::Kind::flag) return field.flag();
  if (kind != RunOption::Kind::point) return field.text();
  std::vector<double> point;
  for (const Field& coordinate : field.items()) point.push_back(coordinate.number());
  return point;
}

/// Puts a table's run options over `options`.
RunOptions options_in(const Field& table, RunOptions options) {
  for (const RunOption& option : run_options()) {
    const std::optional<Field> field = option.is_at(door::plan) ? table[option.name] : std::nullopt;
    if (field) field->here([&] { set_option(options, option, value_in(*field, option.kind), option.name); });
  }
  return options;
}

/// The algorithm's name, and the run options in which it differs from the rest of the plan.
std::string usual_label(const std::string& name, const RunOptions& options, const RunOptions& common) {
  std::string label = name;
  for (const auto& [option, value] : options_given(options, common)) {
    label +=
        option->name == "polish" && options.polish ? " polished" : fmt::format(" {}={}", option->name, text_of(value));
  }
  return label;
}

/// A guest's function may take any option, and a switch too.
std::string setting_in(const Field& value, const std::string& algorithm, bool for_guest) {
  if (for_guest) return value.node().is_boolean() ? text_of(value.flag()) : value.text();
  value.here([&] {
    const Assignments given = {{value.key(), value.text()}};
    const Algorithm& chosen = algorithm_for(algorithm, given);
    const Settings alone(chosen.name, chosen.options, given, {}, 1, Goal::best);
  });
  return value.text();
}

std::vector<Variant> variants_of(const Field& entry, const Field& root, const std::string& name,
                                 std::optional<std::size_t> guest) {
  const RunOptions common = options_in(root, {});
  const RunOptions own = options_in(entry, common);
  std::vector<Variant> variants = {
      {label_of(entry, usual_label(name, own, common)), own, root["goal"] || entry["goal"], entry, guest}};
  if (!guest) variants[0].options.algorithm = name;
  const std::optional<Field> options = entry["options"];
  for (const Field& option : options ? options->members() : std::vector<Field>{}) {
    std::vector<std::string> values;
    for (const Field& value : option.items()) values.push_back(setting_in(value, name, guest.has_value()));
    check_size(option, variants.size() * values.size());
    for (const Variant& base : std::exchange(variants, {})) {
      for (const std::string& value : values) {
        Variant& variant = variants.emplace_back(base);
        variant.options.settings.emplace_back(option.key(), value);
        if (option.node().is_array() || !entry["label"]) variant.label += fmt::format(" {}={}", option.key(), value);
      }
    }
  }
  return variants;
}

std::vector<std::optional<std::uint64_t>> seeds_of(const Field& root, std::string_view key) {
  std::vector<std::optional<std::uint64_t>> seeds;
  for (const Field& item : root.list(key))
    seeds.push_back(item.text() == "none" ? std::nullopt : std::optional(item.count(0, UINT64_MAX)));
  if (seeds.empty()) seeds.emplace_back();
  return seeds;
}

class Planner {
 public:
  Planner(const Field& root, const PlanExtras& extras, Plan& plan) : root_(root), extras_(extras), plan_(plan) {}

  void expand() {
    read_plan_keys();
    for (const Field& entry : root_.list("algorithms")) entry.here([&] { add_algorithm(entry); });
    for (const Guest& guest : extras_.guests) {
      if (!named_.contains(checked_label(guest.label)))
        variants_.push_back(variants_of(root_, root_, guest.label, add_guest(guest, root_))[0]);
    }
    if (variants_.empty()) root_.here([] { refuse("the plan has no algorithms"); });
    for (const Field& entry : root_.list("functions")) entry.here([&] { add_entry(entry); });
    for (const Field& suite : root_.list("suites")) suite.here([&] { add_suite(suite); });
    if (plan_.cells.empty()) root_.here([] { refuse("the plan has no functions and no suites"); });
    if (const auto given = root_["instances"]; given && !plan_.has_instances)
      given->here([] { refuse("there are instances, but no function that has any; only bbob's do"); });
  }

 private:
  void read_plan_keys() {
    if (const auto version = root_["version"]) static_cast<void>(version->count(1, plan_format_version));
    root_.allow_only(with_run_options({"version", "algorithms", "functions", "suites", "dimensions", "instances",
                                       "shift_seeds", "rotate_seeds", "runs", "seed", "budget_per_variable",
                                       "stop_within", "data_dir", "timeout"}));
    if (const auto folder = root_["data_dir"]; folder && plan_.data_dir.empty()) plan_.data_dir = folder->text();
    if (const auto seed = root_["seed"]) plan_.seed = seed->count(0, UINT64_MAX);
    if (const auto runs = root_["runs"]) plan_.runs = runs->count(1, most_runs);
    if (const auto within = root_["stop_within"]) plan_.stop_within = within->number();
    if (const auto both = root_["budget_per_variable"]; both && root_["budget"])
      both->here([] { refuse("there is both budget and budget_per_variable; give one"); });
  }

  void add_algorithm(const Field& entry) {
    if (entry.node().is_table()) entry.allow_only(with_run_options({"name", "python", "label", "options", "timeout"}));
    const std::optional<Field> code = entry["python"];
    if (code && entry["name"]) refuse("this algorithm has both name and python; give one");
    const Field named = code.value_or(entry["name"].value_or(entry));
    if (named.node().is_table()) refuse("this algorithm has no name");
    const std::string name = named.text();
    const auto given = std::ranges::find(extras_.guests, name, &Guest::label);
    std::optional<std::size_t> guest;
    if (code) {
      code->here([&] { check_guest_name(name); });
      guest = add_guest({label_of(entry, name), name}, entry);
    } else if (given != extras_.guests.end() && std::ranges::count(algorithms(), name, &Algorithm::name) == 0) {
      guest = add_guest(*given, entry);
      named_.insert(name);
    } else {
      named.here([&] { algorithm_for(name); });
      if (entry["timeout"]) refuse("a timeout is given for {}; only a Python algorithm has one", quote(name));
    }
    std::ranges::copy(variants_of(entry, root_, name, guest), std::back_inserter(variants_));
    check_size(entry, variants_.size());
  }

  std::size_t add_guest(Guest guest, const Field& entry) {
    if (const auto timeout = entry["timeout"] ? entry["timeout"] : root_["timeout"])
      guest.timeout = timeout->here([&] { return checked_timeout(timeout->number()); });
    guest.timeout = checked_timeout(extras_.timeout.value_or(guest.timeout));
    plan_.guests.push_back(std::move(guest));
    return plan_.guests.size() - 1;
  }

  /// At a dimension that only some of a suite's functions have, it takes those.
  void add_suite(const Field& suite) {
    std::vector<std::string_view> suites;
    std::vector<const Function*> members;
    for (const Function& function : catalogue()) {
      const std::size_t slash = function.name.find('/');
      if (slash == std::string_view::npos) continue;
      if (suites.emplace_back(function.name.substr(0, slash)) == suite.text()) members.push_back(&function);
    }
    if (members.empty()) refuse_name("suite", suite.text(), suites);
    for (const Function* function : members) {
      std::vector<std::size_t> dimensions = planned_dimensions();
      std::erase_if(dimensions, [&](std::size_t dimension) {
        const auto has_it = [&](const Function* other) { return std::ranges::count(other->dimensions, dimension) > 0; };
        return !has_it(function) && std::ranges::any_of(members, has_it);
      });
      if (!dimensions.empty() || planned_dimensions().empty())
        add_built_in(suite, std::string(function->name), {}, dimensions);
    }
  }

  [[nodiscard]] std::vector<std::size_t> planned_dimensions() const {
    std::vector<std::size_t> dimensions;
    for (const Field& item : root_.list("dimensions")) dimensions.push_back(item.count(1, most_variables));
    return dimensions;
  }

  void add_entry(const Field& entry) {
    if (!entry.node().is_table()) return add_built_in(entry, entry.text(), {}, planned_dimensions());
    entry.allow_only({"name", "expr", "label", "bounds", "variables", "maximize", "constraints", "integers", "best"});
    ProblemSpec spec;
    if (const auto bounds = entry["bounds"]) spec.bounds = bounds->here([&] { return parse_bounds(bounds->text()); });
    if (entry["bounds"] && entry["variables"]) refuse("a function has both bounds and variables; give one");
    for (const Field& variable : entry.list("variables")) variable.here([&] { add_variable(spec, variable.text()); });
    if (!spec.names.empty()) spec.dimension = spec.names.size();
    if (const auto maximize = entry["maximize"]) spec.maximize = maximize->flag();
    for (const Field& relation : entry.list("constraints")) spec.relations.push_back(one_line(relation.text()));
    for (const Field& integer : entry.list("integers"))
      spec.integers.push_back(integer.here([&] { return find_variable(spec, "integers", integer.text()); }));
    const std::optional<Field> name = entry["name"];
    const std::optional<Field> formula = entry["expr"];
    if (name.has_value() == formula.has_value()) refuse("a function needs exactly one of name and expr");
    if (name) return add_built_in(entry, name->text(), spec, planned_dimensions());
    formula->here([&] { spec.use_formula(one_line(formula->text())); });
    add_problems(entry, spec, planned_dimensions(), nullptr);
  }

  void add_built_in(const Field& source, const std::string& name, ProblemSpec spec,
                    const std::vector<std::size_t>& dimensions) {
    const Function& function = find_named(catalogue(), "function", name);
    spec.function = name;
    if (function.dimension > 0) spec.dimension = function.dimension;
    if (function.needs_data()) spec.data_dir = plan_.data_dir;
    if (function.has_instances()) {
      spec.instance = 1;
      plan_.has_instances = true;
    }
    const bool unchanged =
        spec.bounds.empty() && spec.relations.empty() && spec.integers.empty() && (!spec.maximize || function.maximize);
    add_problems(source, spec, dimensions, unchanged ? &function : nullptr);
  }

  void add_problems(const Field& source, ProblemSpec spec, std::vector<std::size_t> dimensions, const Function* known) {
    if (spec.bounds.size() > 1 && !spec.dimension) spec.dimension = spec.bounds.size();
    if (spec.dimension) dimensions = {*spec.dimension};
    if (dimensions.empty()) refuse("{} suits any dimension, and the plan has no dimensions", quote(spec.name()));
    std::vector<std::optional<std::uint64_t>> instances;
    for (const Field& item : root_.list("instances")) instances.emplace_back(item.count(1, most_instances));
    if (!spec.instance || instances.empty()) instances = {spec.instance};
    const auto shifts = seeds_of(root_, "shift_seeds");
    const auto rotations = seeds_of(root_, "rotate_seeds");
    std::size_t cells = variants_.size();
    for (const std::size_t axis : {dimensions.size(), instances.size(), shifts.size(), rotations.size()})
      check_size(source, plan_.cells.size() + (cells *= axis));
    for (const std::size_t dimension : dimensions) {
      for (const auto& instance : instances) {
        for (const auto& shift : shifts) {
          for (const auto& rotation : rotations) {
            std::tie(spec.dimension, spec.instance, spec.shift_seed, spec.rotate_seed) =
                std::tie(dimension, instance, shift, rotation);
            add_problem(source, spec, known);
          }
        }
      }
    }
  }

  void add_problem(const Field& source, const ProblemSpec& spec, const Function* known) {
    const Problem problem = check_problem(spec);
    std::optional<double> best;
    if (known != nullptr) best = problem.built_in.best_in(problem.landscape.dimension());
    if (const auto given = source["best"]) best = given->number();
    plan_.problems.push_back({label_of(source, spec.name()), spec, problem.landscape.maximize, best,
                              known != nullptr && known->contest.peaks > 0 ? known : nullptr});
    for (const Variant& variant : variants_) add_cell(variant, problem);
  }

  /// The variant's options, with what follows from the problem.
  [[nodiscard]] RunOptions options_on(const PlannedProblem& problem, const Problem& checked,
                                      const Variant& variant) const {
    RunOptions options = variant.options;
    if (!variant.states_goal && !variant.guest && problem.scored != nullptr && algorithm_for(options.algorithm).tie)
      options.goal = Goal::peaks;
    if (const auto each = root_["budget_per_variable"]; each && !options.budget)
      options.budget = each->count(1, most_evaluations / most_variables) * checked.landscape.dimension();
    if (plan_.stop_within && options.target) refuse("there is both stop_within and a target; give one");
    if (plan_.stop_within && problem.best)
      options.target = *problem.best + (problem.maximize ? -1 : 1) * *plan_.stop_within;
    if (variant.guest) {
      variant.source.here([&] { complete_for_guest(options, checked); });
      return options;
    }
    add_problems_defaults(options, checked);
    options.preset = Preset::none;  // Its settings are spelt out now.
    for (const auto& [option, value] : options_given(options)) {
      if (option->topic == RunOption::Topic::peaks && options.goal != Goal::peaks)
        refuse("{} is given for {}, whose goal is the best point; it needs goal = \"peaks\"", option->name,
               quote(variant.label));
    }
    return options;
  }

  void add_cell(const Variant& variant, const Problem& checked) {
    const Landscape& landscape = checked.landscape;
    const PlannedProblem& problem = plan_.problems.back();
    const ProblemSpec& spec = problem.spec;
    Cell cell{variant.label, plan_.problems.size() - 1, options_on(problem, checked, variant)};
    check_bounds_fit(landscape, cell.options.precision);
    cell.guest = variant.guest;
    if (cell.guest) {
      // A function need not have a name, so a guest is known by its label.
      const Guest& guest = plan_.guests[*cell.guest];
      cell.key = hash_text(identity_of(spec, cell.options) + guest_flag(guest.label));
      cell.command = replay_command(spec, cell.options) + guest_flag(guest.name.empty() ? guest.label : guest.name);
    } else {
      SearchSpec any_run = cell.options;
      any_run.seed = 0;
      cell.options.budget = variant.source.here([&] { return make_search(any_run, landscape); }).budget;
      cell.key = hash_text(identity_of(spec, cell.options));
      cell.command = replay_command(spec, cell.options);
    }
    const std::string labels =
        fmt::format("{}\n{}\n{} {} {} {} {} {}", cell.label, problem.label, landscape.dimension(),
                    spec.instance.value_or(0), spec.shift_seed.has_value(), spec.shift_seed.value_or(0),
                    spec.rotate_seed.has_value(), spec.rotate_seed.value_or(0));
    if (!seen_.insert(cell.key).second || !seen_.insert(labels).second) {
      refuse("{} on {} is in the plan twice, or two entries share a label", quote(cell.label), quote(problem.label));
    }
    plan_.cells.push_back(std::move(cell));
    if (plan_.cells.size() * plan_.runs > most_runs) refuse("the plan is past the limit of {} runs", most_runs);
  }

  const Field& root_;
  const PlanExtras& extras_;
  Plan& plan_;
  std::vector<Variant> variants_;
  std::set<std::string> named_;  ///< Of the guests that were given beside the plan.
  std::set<std::string> seen_;
};

}  // namespace

std::uint64_t Plan::seed_of(const Cell& cell, std::size_t run) const {
  const std::uint64_t own = seed_for(seed, cell.key, run);
  return cell.guest ? guest_seed(own) : own;
}

const Algorithm& Cell::algorithm() const {
  return guest ? guest_algorithm() : algorithm_for(options.algorithm, options.settings);
}

void Plan::add_alias(const std::string& name, const std::string& algorithm) {
  aliases[name] = algorithm_for(algorithm).name;
  for (Cell& cell : cells) {
    if (cell.options.algorithm != name || !cell.options.settings.empty()) continue;
    cell.options.algorithm = algorithm;
    cell.command = replay_command(problems[cell.problem].spec, cell.options);
  }
}

std::vector<std::uint64_t> Plan::revisions() const {
  std::vector<std::uint64_t> all;
  all.reserve(cells.size());
  for (const Cell& cell : cells) all.push_back(cell.algorithm().revision);
  return all;
}

double Plan::work_of(const Cell& cell) const {
  // The driver's own work for each point is that of about ten coordinates, and a guest's of a thousand.
  return static_cast<double>(cell.options.budget.value_or(0)) *
         static_cast<double>(problems[cell.problem].spec.dimension.value_or(0) + (cell.guest ? 1000 : 10));
}

Plan parse_plan(std::string_view bytes, const std::string& name, const PlanExtras& extras) {
  constexpr std::size_t longest = 4'000'000;
  if (bytes.size() > longest) refuse("{} has {} bytes; the limit for a plan is {}", name, bytes.size(), longest);
  Plan plan;
  plan.text = decode_text(std::string(bytes), name);
  plan.data_dir = extras.data_dir;
  try {
    const toml::table root = toml::parse(plan.text, std::string_view(name));
    Planner(Field("the plan", root), extras, plan).expand();
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: {}", name, error.source().begin.line, one_line(std::string(error.description())));
  }
  return plan;
}

}  // namespace blastopt::detail
