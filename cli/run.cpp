// blastopt run and blastopt peaks
#include <random>

#include "cli/flags.hpp"
#include "cli/interpreter.hpp"
#include "cli/terminal.hpp"
#include "host/algorithms/registry.hpp"
#include "host/experiments/guest/guest_process.hpp"
#include "host/run/json.hpp"
#include "host/run/solver.hpp"
#include "host/support/errors.hpp"

namespace blastopt::cli {
namespace {

using detail::Run;
using detail::Solver;
using Topic = detail::RunOption::Topic;

std::string describe_point(const std::vector<double>& x, const detail::Problem& problem) {
  // People who name their variables want to see them all.
  const std::size_t shown = std::min<std::size_t>(problem.names.empty() ? 8 : 50, x.size());
  std::string text;
  for (std::size_t d = 0; d < shown; ++d)
    text += fmt::format("{}{}{:.10g}", d == 0 ? "" : ", ", problem.names.empty() ? "" : problem.names[d] + " = ", x[d]);
  return x.size() > shown ? fmt::format("{}, ... ({} more with --json)", text, x.size() - shown) : text;
}

std::string describe_constraints(const detail::Summary& summary) {
  return summary.constraint_evaluations == 0 ? ""
                                             : fmt::format("; {} of the constraints", summary.constraint_evaluations);
}

std::string describe_failures(const detail::Summary& summary) {
  return summary.failed_points == 0 ? "" : fmt::format("; {} of the points failed", summary.failed_points);
}

/// The workers may have enlarged it, and the seed alone would then not make the run again.
std::string describe_batch(const detail::Summary& summary) {
  const std::size_t batch = summary.options.algorithm == "auto" ? summary.settings.count(detail::batch_setting) : 1;
  return batch == 1 ? "" : fmt::format(" with {}={}", detail::batch_setting, batch);
}

std::string describe_run(const detail::Summary& summary, const detail::Problem& problem) {
  const detail::RunOptions& options = summary.options;
  return align(
      {{"best f", fmt::format("{}", summary.f)},
       {"at x", describe_point(summary.x, problem)},
       {"problem", fmt::format("{}, dimension {}", problem.name, problem.landscape.dimension())},
       {"search",
        fmt::format("{}{}, seed {}{}", options.algorithm, describe_batch(summary), options.seed.value_or(0),
                    summary.looks_inside  ? ", looking inside the objective: an evaluation is a pass over its terms"
                    : summary.incremental ? ", evaluating only the terms that change"
                                          : "")},
       {"stop", fmt::format("{}, after {} evaluations in {:.3g} s{}{}", name_of(summary.stop), summary.evaluations,
                            summary.seconds, describe_constraints(summary), describe_failures(summary))},
       {"machine", fmt::format("{}, {}, {} thread{}", options.backend, name_of(options.precision), options.threads,
                               options.threads == 1 ? "" : "s")}});
}

std::string listing(const std::vector<detail::Optimum>& optima, const detail::Problem& problem) {
  std::vector<std::vector<std::string>> rows = {{"", "f", "x"}};
  for (const auto& [x, f] : optima)
    rows.push_back({std::to_string(rows.size()), fmt::format("{:.12g}", f), describe_point(x, problem)});
  return fmt::format("\n{} {}\n{}", optima.size(), optima.size() == 1 ? "optimum" : "optima", align(rows));
}

void print_json(detail::Json result, const detail::Summary& summary) {
  add_points(summary, result);
  detail::write_in_pieces(result, print);
  print("\n");
}

/// Throws if there is no feasible point.
ExitStatus status_of(const detail::Summary& summary) {
  if (summary.stop == detail::Stop::interrupted) return interrupted;
  if (summary.x.empty())
    throw std::runtime_error(
        fmt::format("{} in {} evaluations{}", summary.failure(), summary.evaluations, describe_failures(summary)));
  if (!summary.feasible)
    throw std::runtime_error(
        fmt::format("{}; the best breaks the constraints by {:.3g}", summary.failure(), summary.violation));
  return done;
}

/// One run of a user's own algorithm, as a sweep makes it.
ExitStatus search_by_guest(const Arguments& arguments, const std::string& name) {
  detail::check_guest_name(name);
  if (arguments.has("--command")) detail::refuse("--python takes a --function or an --expr, and no --command");
  detail::Guest guest{name, name};
  guest.timeout = detail::checked_timeout(arguments.number("--timeout").value_or(guest.timeout));
  detail::ProblemSpec stated = problem_from(arguments);
  const detail::Problem problem = check_problem(stated);
  stated.dimension = problem.landscape.dimension();
  detail::RunOptions options = options_from(arguments);
  complete_for_guest(options, problem);
  options = {options, resolve(options)};
  if (!options.seed) options.seed = detail::guest_seed(std::random_device{}());
  const detail::Summary summary =
      detail::GuestProcess(guest, python_for_guests(), catch_interrupts()).run(stated, options, std::nullopt);
  if (arguments.has("--json")) {
    print_json(to_json(summary, stated, problem), summary);
  } else if (!summary.x.empty()) {
    print(describe_run(summary, problem));
  }
  return status_of(summary);
}

template <detail::Goal Goal>
ExitStatus search(const Arguments& arguments) {
  if (const auto name = arguments.text("--python")) return search_by_guest(arguments, *name);
  detail::RunOptions options = options_from(arguments);
  options.goal = Goal;
  const detail::ProblemSpec stated = problem_from(arguments);
  detail::Problem problem = make_problem(stated);
  ProgressBar bar;
  const auto show = [&](const Run& run) {
    if (!bar.due()) return true;
    const double spent = static_cast<double>(run.evaluations()) / static_cast<double>(run.search().budget);
    bar.draw(std::max(spent, run.seconds() / run.search().time_limit),
             fmt::format("{} evaluations  best {:.4g}", run.evaluations(), run.best_value()));
    return true;
  };
  const detail::Watch watch{.observer = show, .interrupted = catch_interrupts(), .may_miss_batches = true};
  auto solver = std::make_unique<Solver>(std::move(problem), options, options, watch);
  if (!solver->notice().empty()) complain(solver->notice().c_str());
  std::exception_ptr failure;
  try {
    solver->solve();
  } catch (const std::exception&) {
    failure = std::current_exception();  // The best point so far is printed first.
  }
  bar.erase();

  const detail::Summary summary = solver->summary();
  if (!summary.warning.empty()) complain(summary.warning.c_str());
  if (arguments.has("--json")) {
    detail::Json result = to_json(summary, stated, solver->problem());
    solver.reset();  // With millions of variables, the points as JSON need its memory.
    print_json(std::move(result), summary);
  } else if (!summary.x.empty()) {
    print(describe_run(summary, solver->problem()) +
          (Goal == detail::Goal::peaks ? listing(summary.optima, solver->problem()) : ""));
    if (summary.noise) print(fmt::format("\n{}\n", summary.noise_remark()));
    if (!summary.at_edge.empty()) print(fmt::format("\n{}\n", summary.edge_remark()));
  }
  if (failure) std::rethrow_exception(failure);
  return status_of(summary);
}

}  // namespace

Command run_command() {
  return {"run", "Find the best point",
          "  blastopt run --function rastrigin --dim 1000 --shift-seed 1 --budget 3e6 --seed 1\n"
          "  blastopt run --expr '(x1 - 2)^2 + (x2 - 1)^2' --bounds=-5:5 --constraint 'x1 + x2 <= 2'\n"
          "  blastopt run --expr '(k - 0.002)^2 * 1e6 + (n - 3.3)^2' --var k=1e-6:1e6:log --var n=1:9:int\n"
          "  blastopt run --command ./simulator --bounds=0:1,0:9 --integer 2 --workers 4 --checkpoint run.ckpt\n"
          "  blastopt run --command ./solve --each-point --on-failure skip --bounds=0:1,0:9 --budget 500\n"
          "  blastopt run --function rosenbrock --bounds=-2:2,-1:3 --algorithm bbbc --set population=30 --trace "
          "trace.csv --json",
          Flags{json_flag()} + problem_flags() + run_flags(Topic::search) +
              Flags{{"--python", "MODULE:FUNCTION", "Your own algorithm, in place of --algorithm", "Search"}} +
              machine_flags(),
          search<detail::Goal::best>};
}

Command peaks_command() {
  return {"peaks", "Find all the optima",
          "  blastopt peaks --function shubert\n"
          "  blastopt peaks --function rastrigin --dim 2 --local --budget 2e5\n"
          "  blastopt peaks --function kgsa/f2 --preset paper --local",
          Flags{json_flag()} + problem_flags() + run_flags(Topic::peaks) + run_flags(Topic::search) + machine_flags(),
          search<detail::Goal::peaks>};
}

}  // namespace blastopt::cli
