// blastopt run and blastopt peaks
#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/run/json.hpp"
#include "host/support/errors.hpp"

namespace blastopt::cli {
namespace {

using detail::Run;
using detail::Solver;

std::string describe_point(const std::vector<double>& x) {
  constexpr std::size_t shown = 8;
  const std::string text = fmt::format("{:.10g}", fmt::join(std::span(x).first(std::min(shown, x.size())), ", "));
  return x.size() > shown ? fmt::format("{}, ... ({} more with --json)", text, x.size() - shown) : text;
}

std::string summary(const Solver& solver) {
  const Run& run = solver.run();
  const detail::Hardware& hardware = solver.hardware();
  return align(
      {{"best f", fmt::format("{}", run.best_value())},
       {"at x", describe_point(run.best_point())},
       {"problem", fmt::format("{}, dimension {}", solver.problem().name, solver.problem().landscape.dimension())},
       {"search", fmt::format("{}, seed {}{}", run.search().algorithm->name, run.search().seed,
                              run.incremental() ? ", evaluating only the terms that change" : "")},
       {"stop",
        fmt::format("{}, after {} evaluations in {:.3g} s", name_of(run.stop()), run.evaluations(), run.seconds())},
       {"machine", fmt::format("{}, {}, {} thread{}", hardware.backend, name_of(hardware.precision), hardware.threads,
                               hardware.threads == 1 ? "" : "s")}});
}

std::string listing(const std::vector<detail::Optimum>& optima) {
  std::vector<std::vector<std::string>> rows = {{"", "f", "x"}};
  for (const auto& [x, f] : optima)
    rows.push_back({std::to_string(rows.size()), fmt::format("{:.12g}", f), describe_point(x)});
  return fmt::format("\n{} {}\n{}", optima.size(), optima.size() == 1 ? "optimum" : "optima", align(rows));
}

template <detail::Goal Goal>
ExitStatus search(const Arguments& arguments) {
  const detail::SearchSpec spec = search_from(arguments, Goal);
  const detail::Hardware hardware = hardware_from(arguments);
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
  Solver solver(std::move(problem), spec, hardware, {show, catch_interrupts()});
  const Run& run = solver.run();
  std::exception_ptr failure;
  try {
    solver.solve();
  } catch (const std::exception&) {
    failure = std::current_exception();  // The best point so far is printed first.
  }
  bar.erase();

  const std::vector<detail::Optimum> optima = run.optima();
  if (arguments.has("--json")) {
    detail::Json result = to_json(solver, optima);
    result["problem"] = to_json(stated);
    result["problem"]["maximize"] = solver.problem().landscape.maximize;
    print(detail::to_text(result));
  } else if (run.has_best()) {
    print(summary(solver) + (Goal == detail::Goal::peaks ? listing(optima) : ""));
  }
  if (failure) std::rethrow_exception(failure);
  if (run.stop() == detail::Stop::interrupted) return interrupted;
  if (!run.has_best())
    throw std::runtime_error(fmt::format("no finite value was found in {} evaluations", run.evaluations()));
  if (!run.feasible()) {
    throw std::runtime_error(
        fmt::format("no feasible point was found; the best breaks the constraints by {:.3g}", solver.violation()));
  }
  return done;
}

}  // namespace

Command run_command() {
  return {"run", "Find the best point",
          "  blastopt run --function rastrigin --dim 1000 --shift-seed 1 --budget 3e6 --seed 1\n"
          "  blastopt run --expr '(x1 - 2)^2 + (x2 - 1)^2' --bounds=-5:5 --constraint 'x1 + x2 <= 2'\n"
          "  blastopt run --command ./simulator --bounds=0:1,0:9 --integer 2 --workers 4 --checkpoint run.ckpt\n"
          "  blastopt run --function rosenbrock --bounds=-2:2,-1:3 --algorithm bbbc --set population=30 --json",
          Flags{json_flag} + problem_flags() + search_flags() + hardware_flags(), search<detail::Goal::best>};
}

Command peaks_command() {
  const Flags own = {{"--local", "", "Every local optimum found, not only those that tie with the best"},
                     {"--tolerance", "VALUE", "Optima this close to the best value tie with it"},
                     json_flag};
  return {"peaks", "Find all the optima",
          "  blastopt peaks --function shubert\n"
          "  blastopt peaks --function rastrigin --dim 2 --local --budget 2e5\n"
          "  blastopt peaks --function kgsa/f2 --preset paper --local",
          own + problem_flags() + search_flags() + hardware_flags(), search<detail::Goal::peaks>};
}

}  // namespace blastopt::cli
