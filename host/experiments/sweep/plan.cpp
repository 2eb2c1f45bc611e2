#include "host/experiments/sweep/plan.hpp"

#include <algorithm>
#include <set>

#include "host/algorithms/registry.hpp"
#include "host/experiments/sweep/toml.hpp"
#include "host/files/file.hpp"
#include "host/run/presets.hpp"
#include "host/support/seeds.hpp"

namespace blastopt::detail {
namespace {

struct Variant {
  std::string label;
  std::string algorithm;
  Assignments settings;
  bool polish;
  Field source;
};

std::string shell_word(const std::string& word) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_=+.,:/").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + '\'';
}

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return text;
}

std::string label_of(const Field& entry, const std::string& fallback) {
  const std::optional<Field> label = entry["label"];
  if (!label) return one_line(fallback);
  std::string text = label->text();
  if (trim(text).empty() || text != one_line(text) || text.size() > 200) {
    label->here([&] { refuse("the label is {}; it must be one line of 1 to 200 characters", quote(text)); });
  }
  return text;
}

void check_size(const Field& source, std::size_t cells) {
  if (cells > most_cells) source.here([] { refuse("the plan is past the limit of {} combinations", most_cells); });
}

std::vector<Variant> variants_of(const Field& entry) {
  if (entry.node().is_table()) entry.allow_only({"name", "label", "options", "polish"});
  const Field name = entry["name"].value_or(entry);
  if (name.node().is_table()) entry.here([] { refuse("this algorithm has no name"); });
  name.here([&] { algorithm_for(name.text()); });
  const std::optional<Field> polished = entry["polish"];
  const bool polish = polished && polished->flag();
  std::vector<Variant> variants = {
      {label_of(entry, name.text() + (polish ? " polished" : "")), name.text(), {}, polish, entry}};
  const std::optional<Field> options = entry["options"];
  for (const Field& option : options ? options->members() : std::vector<Field>{}) {
    const std::vector<Field> values = option.items();
    check_size(option, variants.size() * values.size());
    for (const Field& value : values) {
      value.here([&] {
        const Assignments given = {{option.key(), value.text()}};
        const Algorithm& algorithm = algorithm_for(name.text(), given);
        const Settings alone(algorithm.name, algorithm.options, given, {}, 1, Goal::best);
      });
    }
    for (const Variant& base : std::exchange(variants, {})) {
      for (const Field& value : values) {
        Variant& variant = variants.emplace_back(base);
        variant.settings.emplace_back(option.key(), value.text());
        if (option.node().is_array() || !entry["label"])
          variant.label += fmt::format(" {}={}", option.key(), value.text());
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
  Planner(const Field& root, Plan& plan) : root_(root), plan_(plan) {}

  void expand() {
    read_settings();
    for (const Field& entry : root_.list("algorithms")) {
      std::ranges::copy(variants_of(entry), std::back_inserter(variants_));
      check_size(entry, variants_.size());
    }
    if (variants_.empty()) root_.here([] { refuse("the plan has no algorithms"); });
    for (const Field& entry : root_.list("functions")) entry.here([&] { add_entry(entry); });
    for (const Field& suite : root_.list("suites")) suite.here([&] { add_suite(suite); });
    if (plan_.cells.empty()) root_.here([] { refuse("the plan has no functions and no suites"); });
  }

 private:
  void read_settings() {
    if (const auto version = root_["version"]) static_cast<void>(version->count(1, plan_format_version));
    root_.allow_only({"version", "algorithms", "functions", "suites", "dimensions", "shift_seeds", "rotate_seeds",
                      "runs", "seed", "budget", "budget_per_variable", "stop_within", "precision", "preset", "goal",
                      "data_dir"});
    if (const auto folder = root_["data_dir"]; folder && plan_.data_dir.empty()) plan_.data_dir = folder->text();
    if (const auto seed = root_["seed"]) plan_.seed = seed->count(0, UINT64_MAX);
    if (const auto runs = root_["runs"]) plan_.runs = runs->count(1, most_runs);
    if (const auto within = root_["stop_within"]) plan_.stop_within = within->number();
    if (const auto precision = root_["precision"])
      plan_.precision = precision->here([&] { return parse_precision(precision->text()); });
    if (const auto preset = root_["preset"]) preset->here([&] { check_preset(preset->text()); });
    if (const auto goal = root_["goal"]) {
      if (goal->text() != "best" && goal->text() != "peaks")
        goal->here([&] { refuse_name("goal", goal->text(), {"best", "peaks"}); });
      goal_ = goal->text() == "best" ? Goal::best : Goal::peaks;
    }
    if (const auto both = root_["budget_per_variable"]; both && root_["budget"])
      both->here([] { refuse("there is both budget and budget_per_variable; give one"); });
  }

  void add_suite(const Field& suite) {
    std::vector<std::string_view> suites;
    const std::size_t before = plan_.problems.size();
    for (const Function& function : catalogue()) {
      const std::size_t slash = function.name.find('/');
      if (slash == std::string_view::npos) continue;
      if (suites.emplace_back(function.name.substr(0, slash)) == suite.text())
        add_built_in(suite, std::string(function.name), {});
    }
    if (plan_.problems.size() == before) refuse_name("suite", suite.text(), suites);
  }

  void add_entry(const Field& entry) {
    if (!entry.node().is_table()) return add_built_in(entry, entry.text(), {});
    entry.allow_only({"name", "expr", "label", "bounds", "maximize", "constraints", "integers", "best"});
    ProblemSpec spec;
    if (const auto bounds = entry["bounds"]) spec.bounds = bounds->here([&] { return parse_bounds(bounds->text()); });
    if (const auto maximize = entry["maximize"]) spec.maximize = maximize->flag();
    for (const Field& relation : entry.list("constraints")) spec.relations.push_back(one_line(relation.text()));
    for (const Field& integer : entry.list("integers")) spec.integers.push_back(integer.count(1, most_variables) - 1);
    const std::optional<Field> name = entry["name"];
    const std::optional<Field> formula = entry["expr"];
    if (name.has_value() == formula.has_value()) refuse("a function needs exactly one of name and expr");
    if (name) return add_built_in(entry, name->text(), spec);
    formula->here([&] { spec.use_formula(one_line(formula->text())); });
    add_problems(entry, spec, nullptr);
  }

  void add_built_in(const Field& source, const std::string& name, ProblemSpec spec) {
    const Function& function = find_named(catalogue(), "function", name);
    spec.function = name;
    if (function.dimension > 0) spec.dimension = function.dimension;
    if (function.composition > 0) spec.data_dir = plan_.data_dir;
    const bool unchanged =
        spec.bounds.empty() && spec.relations.empty() && spec.integers.empty() && (!spec.maximize || function.maximize);
    add_problems(source, spec, unchanged ? &function : nullptr);
  }

  void add_problems(const Field& source, ProblemSpec spec, const Function* known) {
    if (spec.bounds.size() > 1 && !spec.dimension) spec.dimension = spec.bounds.size();
    std::vector<std::size_t> dimensions;
    for (const Field& item : root_.list("dimensions")) dimensions.push_back(item.count(1, most_variables));
    if (spec.dimension) dimensions = {*spec.dimension};
    if (dimensions.empty()) refuse("{} suits any dimension, and the plan has no dimensions", quote(spec.name()));
    const auto shifts = seeds_of(root_, "shift_seeds");
    const auto rotations = seeds_of(root_, "rotate_seeds");
    check_size(source, plan_.cells.size() + dimensions.size() * shifts.size() * rotations.size() * variants_.size());
    for (const std::size_t dimension : dimensions) {
      spec.dimension = dimension;
      std::optional<double> best = known != nullptr ? std::optional(known->best_in(dimension)) : std::nullopt;
      if (const auto given = source["best"]) best = given->number();
      for (const auto& shift : shifts) {
        for (const auto& rotation : rotations) {
          spec.shift_seed = shift;
          spec.rotate_seed = rotation;
          const Problem problem = check_problem(spec);
          check_bounds_fit(problem.landscape, plan_.precision);
          plan_.problems.push_back({label_of(source, spec.name()), spec, problem.landscape.maximize, best,
                                    known != nullptr && known->contest.peaks > 0 ? known : nullptr});
          for (const Variant& variant : variants_) add_cell(variant, problem);
        }
      }
    }
  }

  void add_cell(const Variant& variant, const Problem& checked) {
    const Landscape& landscape = checked.landscape;
    const PlannedProblem& problem = plan_.problems.back();
    const bool niching = problem.scored != nullptr && algorithm_for(variant.algorithm).tie;
    Cell cell{
        variant.label,
        plan_.problems.size() - 1,
        {goal_.value_or(niching ? Goal::peaks : Goal::best), variant.algorithm, variant.settings, checked.budget}};
    cell.search.polish = variant.polish;
    if (const auto budget = root_["budget"]) cell.search.budget = budget->count(1, most_evaluations);
    if (const auto each = root_["budget_per_variable"])
      cell.search.budget = each->count(1, most_evaluations / most_variables) * landscape.dimension();
    if (plan_.stop_within && problem.best)
      cell.search.target = *problem.best + (problem.maximize ? -1 : 1) * *plan_.stop_within;
    cell.search.seed = 0;
    if (root_["preset"]) cell.search = with_paper_settings(cell.search, problem.spec.name());
    const Search search = variant.source.here([&] { return make_search(cell.search, landscape); });
    cell.search.budget = search.budget;
    cell.batch = search.batch_size();
    cell.command = command_of(problem.spec, cell.search);
    cell.key = fmt::format("{:016x}", hash_of(cell.command));
    const ProblemSpec& spec = problem.spec;
    // Where the data lie is no part of its identity, so that a sweep can move to another machine.
    if (!spec.data_dir.empty()) cell.command += ' ' + shell_word("--data-dir=" + spec.data_dir);
    const std::string labels = fmt::format("{}\n{}\n{} {} {} {} {}", cell.label, problem.label, landscape.dimension(),
                                           spec.shift_seed.has_value(), spec.shift_seed.value_or(0),
                                           spec.rotate_seed.has_value(), spec.rotate_seed.value_or(0));
    if (!seen_.insert(cell.key).second || !seen_.insert(labels).second) {
      refuse("{} on {} is in the plan twice, or two entries share a label", quote(cell.label), quote(problem.label));
    }
    plan_.cells.push_back(std::move(cell));
    if (plan_.cells.size() * plan_.runs > most_runs) refuse("the plan is past the limit of {} runs", most_runs);
  }

  /// Stored sweeps know their cells by a hash of this, so it must never change for a plan that is valid today.
  [[nodiscard]] std::string command_of(const ProblemSpec& problem, const SearchSpec& search) const {
    std::string text = search.goal == Goal::best ? "blastopt run" : "blastopt peaks";
    const auto add = [&](std::string_view flag, const auto& value) {
      text += ' ' + shell_word(fmt::format("{}={}", flag, value));
    };
    add(problem.own ? "--expr" : "--function", problem.name());
    add("--dim", problem.dimension.value_or(0));
    if (!problem.bounds.empty()) add("--bounds", format_bounds(problem.bounds));
    if (problem.maximize) text += " --maximize";
    for (const std::string& relation : problem.relations) add("--constraint", relation);
    for (const std::size_t integer : problem.integers) add("--integer", integer + 1);
    if (problem.shift_seed) add("--shift-seed", *problem.shift_seed);
    if (problem.rotate_seed) add("--rotate-seed", *problem.rotate_seed);
    add("--algorithm", search.algorithm);
    for (const auto& [key, value] : search.settings) add("--set", fmt::format("{}={}", key, value));
    if (search.polish) text += " --polish";
    add("--budget", search.budget.value_or(0));
    if (search.target) add("--target", *search.target);
    if (plan_.precision != Precision::f64) add("--precision", name_of(plan_.precision));
    return text;
  }

  const Field& root_;
  Plan& plan_;
  std::optional<Goal> goal_;
  std::vector<Variant> variants_;
  std::set<std::string> seen_;
};

}  // namespace

std::uint64_t Plan::seed_of(const Cell& cell, std::size_t run) const { return seed_for(seed, cell.key, run); }

void Plan::run_auto_as_gem() {
  for (Cell& cell : cells) {
    if (!cell.is_auto()) continue;
    cell.search.algorithm = "gem";
    constexpr std::string_view flag = " --algorithm=auto";
    cell.command.replace(cell.command.rfind(flag), flag.size(), " --algorithm=gem");
  }
  auto_is_gem = true;
}

double Plan::work_of(const Cell& cell) const {
  // The driver's own work for each point is that of about ten coordinates.
  return static_cast<double>(cell.search.budget.value_or(0)) *
         static_cast<double>(problems[cell.problem].spec.dimension.value_or(0) + 10);
}

Plan parse_plan(std::string_view bytes, const std::string& name, const std::string& data_dir) {
  constexpr std::size_t longest = 4'000'000;
  if (bytes.size() > longest) refuse("{} has {} bytes; the limit for a plan is {}", name, bytes.size(), longest);
  Plan plan;
  plan.text = decode_text(bytes, name);
  plan.data_dir = data_dir;
  try {
    const toml::table root = toml::parse(plan.text, std::string_view(name));
    Planner(Field("the plan", root), plan).expand();
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: {}", name, error.source().begin.line, one_line(std::string(error.description())));
  }
  return plan;
}

}  // namespace blastopt::detail
