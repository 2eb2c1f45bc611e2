// blastopt sweep
#include <algorithm>
#include <filesystem>

#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/experiments/sweep/cluster.hpp"
#include "host/experiments/sweep/dispatcher.hpp"
#include "host/run/json.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::cli {
namespace {

using detail::Json;
using detail::Plan;
using detail::SweepFolder;

constexpr std::size_t most_rows_shown = 60;

struct Tally {
  std::vector<double> values;
  std::size_t runs = 0;
  double seconds = 0;
  double peak_ratio = 0;
  double f1 = 0;
};

std::vector<std::string> names_of(const Plan& plan, const detail::Cell& cell) {
  const detail::PlannedProblem& problem = plan.problems[cell.problem];
  std::string function = problem.label;
  if (problem.spec.shift_seed) function += fmt::format(", shift {}", *problem.spec.shift_seed);
  if (problem.spec.rotate_seed) function += fmt::format(", rotation {}", *problem.spec.rotate_seed);
  return {cell.label, function, std::to_string(problem.spec.dimension.value_or(0))};
}

/// `more` gives the rest of a cell's row.
template <class More>
std::string table_of(const Plan& plan, const std::vector<std::string>& headings, const More& more) {
  std::vector<std::vector<std::string>> rows = {{"algorithm", "function", "dimension"}};
  std::ranges::copy(headings, std::back_inserter(rows[0]));
  for (std::size_t cell = 0; cell < std::min(plan.cells.size(), most_rows_shown); ++cell) {
    std::ranges::copy(more(cell), std::back_inserter(rows.emplace_back(names_of(plan, plan.cells[cell]))));
  }
  return align(rows) +
         (plan.cells.size() > most_rows_shown ? fmt::format("and {} more\n", plan.cells.size() - most_rows_shown) : "");
}

std::vector<std::string> summary_of(Tally tally, bool maximize) {
  std::vector<double>& values = tally.values;
  if (values.empty()) return {fmt::format("0/{}", tally.runs)};
  std::ranges::sort(values);
  if (maximize) std::ranges::reverse(values);
  const auto figure = [](double value) { return fmt::format("{:.6g}", value); };
  return {fmt::format("{}/{}", values.size(), tally.runs), figure(values.front()),
          figure((values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2), figure(values.back()),
          fmt::format("{:.3g}", tally.seconds / static_cast<double>(tally.runs))};
}

/// For each algorithm, the means over the problems that are scored.
std::string peak_scores(const Plan& plan, const std::vector<Tally>& tallies) {
  std::map<std::string, Tally> sums;
  for (std::size_t cell = 0; cell < tallies.size(); ++cell) {
    const Tally& tally = tallies[cell];
    if (plan.problems[plan.cells[cell].problem].scored == nullptr || tally.runs == 0) continue;
    Tally& sum = sums[plan.cells[cell].label];
    ++sum.runs;
    sum.peak_ratio += tally.peak_ratio / static_cast<double>(tally.runs);
    sum.f1 += tally.f1 / static_cast<double>(tally.runs);
  }
  std::vector<std::vector<std::string>> rows = {{"algorithm", "problems", "peak ratio", "F1"}};
  for (const auto& [label, sum] : sums) {
    const auto problems = static_cast<double>(sum.runs);
    rows.push_back({label, std::to_string(sum.runs), fmt::format("{:.4f}", sum.peak_ratio / problems),
                    fmt::format("{:.4f}", sum.f1 / problems)});
  }
  return sums.empty() ? "" : '\n' + align(rows);
}

ExitStatus conclude(const Arguments& arguments, const Plan& plan, SweepFolder& folder, const std::string& path,
                    std::size_t made) {
  std::vector<Tally> tallies(plan.cells.size());
  std::size_t recorded = 0;
  std::size_t failures = 0;
  folder.write_runs([&](std::size_t cell, const detail::Record& record) {
    ++recorded;
    ++tallies[cell].runs;
    tallies[cell].seconds += record.seconds;
    if (record.failure.empty()) tallies[cell].values.push_back(detail::parse_number("best_f", record.best_f));
    failures += record.failure.empty() ? 0 : 1;
    tallies[cell].peak_ratio += detail::to_number(record.peak_ratio).value_or(0);
    tallies[cell].f1 += detail::to_number(record.f1).value_or(0);
  });
  const std::size_t planned = plan.cells.size() * plan.runs;
  if (arguments.has("--json")) {
    print(detail::to_text(
        {{"folder", path}, {"planned", planned}, {"recorded", recorded}, {"new", made}, {"failed", failures}}));
  } else {
    print(table_of(plan, {"feasible", "best", "median", "worst", "seconds"}, [&](std::size_t cell) {
      return summary_of(tallies[cell], plan.problems[plan.cells[cell].problem].maximize);
    }));
    print(peak_scores(plan, tallies));
    print(fmt::format("\n{} of {} runs are in {}/runs.csv; {} are new.\n", recorded, planned, path, made));
  }
  if (failures > 0) complain(fmt::format("{} runs failed; runs.csv says why", failures).c_str());
  return failures > 0 ? failed : done;
}

ExitStatus preview(const Arguments& arguments, const Plan& plan, std::size_t missing) {
  const std::size_t planned = plan.cells.size() * plan.runs;
  double evaluations = 0;
  for (const detail::Cell& cell : plan.cells)
    evaluations += static_cast<double>(cell.search.budget.value_or(0)) * static_cast<double>(plan.runs);
  if (arguments.has("--json")) {
    print(detail::to_text({{"planned", planned}, {"missing", missing}, {"evaluations", evaluations}}));
    return done;
  }
  print(table_of(plan, {"runs", "budget"}, [&](std::size_t cell) {
    return std::vector{std::to_string(plan.runs), std::to_string(plan.cells[cell].search.budget.value_or(0))};
  }));
  print(fmt::format("\n{} runs of at most {:.3g} evaluations in all; {} would be made now.\n", planned, evaluations,
                    missing));
  return done;
}

ExitStatus lead(const Arguments& arguments, const detail::Cluster& cluster, const detail::Hardware& hardware,
                const detail::Abandon& stop) {
  const std::string file = arguments.required("plan");
  Plan plan =
      detail::parse_plan(detail::read_file(file), detail::quote(file), arguments.text("--data-dir").value_or(""));
  const bool dry = arguments.has("--dry-run");
  // A dry run needs no folder, and nothing can be inside this one.
  std::string path = dry ? arguments.text("--out").value_or("/dev/null") : arguments.required("--out");
  const detail::Shard shard = detail::parse_shard(arguments.text("--shard").value_or("1/1"));
  for (const std::string& other : arguments.all("--merge")) {
    if (!std::filesystem::is_directory(other))
      detail::refuse("--merge is {}, which is not a folder", detail::quote(other));
  }
  if (detail::holds_auto_as_gem(path) || std::ranges::any_of(arguments.all("--merge"), detail::holds_auto_as_gem))
    plan.run_auto_as_gem();
  if (arguments.has("--shard")) path += fmt::format("/shard-{}-of-{}", shard.index + 1, shard.count);
  SweepFolder folder(path, plan, dry ? SweepFolder::Access::look : SweepFolder::Access::own);
  folder.merge(path);
  for (const std::string& other : arguments.all("--merge")) folder.merge(other);
  detail::Dispatcher dispatcher(plan, folder, shard, hardware, stop);
  if (cluster.broadcast(dry ? "" : plan.text).empty()) return preview(arguments, plan, dispatcher.progress().runs);
  static_cast<void>(cluster.broadcast(plan.auto_is_gem ? "gem" : "auto"));

  ProgressBar bar;
  dispatcher.on_progress = [&](const detail::SweepProgress& progress) {
    if (bar.due()) bar.draw(progress.share, fmt::format("{} of {} runs", progress.finished, progress.runs));
  };
  cluster.work(
      plan, hardware, [&](std::string_view finished) { return dispatcher.exchange(finished); }, stop);
  bar.erase();
  dispatcher.finish();
  const detail::SweepProgress& progress = dispatcher.progress();
  const ExitStatus status = conclude(arguments, plan, folder, path, progress.finished);
  return progress.finished < progress.runs ? interrupted : status;
}

ExitStatus sweep(const Arguments& arguments) {
  const detail::Cluster cluster;
  detail::Hardware hardware = hardware_from(arguments);
  if (hardware.threads == 0) hardware.threads = cluster.cores();
  resolve(hardware);
  const detail::Abandon stop = catch_interrupts();
  if (cluster.leads()) return lead(arguments, cluster, hardware, stop);
  const std::string text = cluster.broadcast("");
  if (text.empty()) return done;
  Plan plan = detail::parse_plan(text, "the plan", arguments.text("--data-dir").value_or(""));
  if (cluster.broadcast("") == "gem") plan.run_auto_as_gem();
  cluster.work(plan, hardware, {}, stop);
  return done;
}

}  // namespace

Command sweep_command() {
  Flags machine = hardware_flags();
  std::erase_if(machine, [](const Flag& flag) {
    return flag.name == "--precision";
  });  // It changes results, so it is the plan's.
  const Flags own = {{"plan", "PLAN.toml", "Every combination in it is run"},
                     {"--out", "DIR", "The sweep's folder. The same command resumes it"},
                     {"--dry-run", "", "Check the plan and show what would run"},
                     {"--shard", "I/N", "Run part I of N, in a folder of its own inside DIR"},
                     {"--merge", "DIR", "Take in another folder's runs first; repeatable", "Options", true},
                     data_dir_flag,
                     json_flag};
  return {"sweep", "Run a grid of experiments",
          "  blastopt sweep examples/plan.toml --out results\n"
          "  mpirun -n 8 blastopt sweep plan.toml --out results\n"
          "  blastopt sweep plan.toml --out results --shard 3/10    (without --shard, it then merges them)",
          own + machine, sweep};
}

}  // namespace blastopt::cli
