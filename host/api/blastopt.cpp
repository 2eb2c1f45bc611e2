// The public C++ interface, as a thin layer over the host.
#include "blastopt/blastopt.hpp"

#include "host/api/tracer.hpp"
#include "host/formula/parser.hpp"
#include "host/run/ask_tell.hpp"
#include "host/support/errors.hpp"

namespace blastopt {
namespace detail {

struct Api {
  static void set_objective(ProblemSpec& spec, const Objective& objective, std::size_t workers) {
    if (workers < 1 || workers > most_threads) refuse("workers is {}; it must be from 1 to {}", workers, most_threads);
    const std::string label = "a C++ function";
    if (objective.point_) {
      spec.own = {label, point_by_point(objective.point_, workers)};
    } else if (objective.batch_) {
      spec.own = {label, [batch = objective.batch_](auto rows, auto values, const Abandon& /*abandon*/) {
                    batch(rows, values);
                  }};
    } else if (objective.functor_) {
      spec.own = {label, {}, [functor = objective.functor_](std::size_t dimension) {
                    return Tracer::trace(functor, dimension);
                  }};
    } else if (objective.text_.empty()) {
      refuse("the objective is missing");
    } else {
      spec.use_name_or_formula(objective.text_);
    }
  }

  /// Without its objective.
  static ProblemSpec spec_of(const blastopt::Problem& problem) {
    ProblemSpec spec{.maximize = problem.maximize, .integers = problem.integers};
    for (const auto& [lower, upper] : problem.bounds) spec.bounds.push_back({lower, upper});
    if (!problem.bounds.empty()) spec.dimension = problem.bounds.size();
    for (const blastopt::Constraint& constraint : problem.constraints) {
      if (constraint.relation_) {
        spec.relations.push_back(*constraint.relation_);
        continue;
      }
      ProblemSpec stated;
      set_objective(stated, constraint.function_, 1);
      if (!stated.own) stated.use_formula(stated.function);
      const OwnObjective& function = stated.own.value();
      spec.constraints.push_back({function.label,
                                  function.callback,
                                  function.bytecode ? function.bytecode(problem.bounds.size()) : nullptr,
                                  {{constraint.bounds_.lower, constraint.bounds_.upper}}});
    }
    return spec;
  }
};

namespace {

SearchSpec search_of(const Options& options, Goal goal) {
  if (options.budget && *options.budget < 1)
    refuse("the budget is {}; it must be from 1 to {}", *options.budget, most_evaluations);
  return {goal,
          options.algorithm,
          {options.settings.begin(), options.settings.end()},
          options.budget,
          options.target,
          options.time_limit,
          options.seed,
          options.start,
          options.checkpoint,
          tie_tolerance(options.local, options.tolerance),
          options.polish};
}

Hardware hardware_of(const Options& options) {
  return {options.backend, options.threads, parse_precision(options.precision)};
}

Result result_of(const Solver& solver) {
  const Run& run = solver.run();
  Result result{run.best_point(),
                run.best_value(),
                run.feasible(),
                solver.violation(),
                {},
                run.evaluations(),
                std::string(name_of(run.stop())),
                run.seconds(),
                run.search().seed,
                std::string(run.search().algorithm->name),
                solver.hardware().backend,
                run.incremental()};
  for (Optimum& optimum : run.optima()) result.optima.push_back({std::move(optimum.x), optimum.f});
  return result;
}

Result solve(const blastopt::Problem& problem, const Options& options, Goal goal) {
  ProblemSpec spec = Api::spec_of(problem);
  spec.data_dir = options.data_dir;
  Api::set_objective(spec, problem.objective, options.workers);
  Watch watch;
  if (options.callback) {
    watch.observer = [&](const Run& run) {
      return !options.callback({run.best_point(), run.best_value(), run.evaluations(), run.seconds()});
    };
  }
  Solver solver(make_problem(spec), search_of(options, goal), hardware_of(options), watch);
  solver.solve();
  return result_of(solver);
}

}  // namespace
}  // namespace detail

Result minimize(const Problem& problem, const Options& options) {
  return detail::solve(problem, options, detail::Goal::best);
}
Result find_peaks(const Problem& problem, const Options& options) {
  return detail::solve(problem, options, detail::Goal::peaks);
}

std::vector<double> evaluate(const Objective& objective, std::span<const double> points, std::size_t dimension,
                             const Options& options) {
  if (dimension == 0 || points.size() % dimension != 0) {
    detail::refuse("there are {} coordinates; they must make whole points of dimension {}", points.size(), dimension);
  }
  detail::ProblemSpec spec{.dimension = dimension, .data_dir = options.data_dir};
  detail::Api::set_objective(spec, objective, options.workers);
  return detail::evaluate(detail::make_unbounded_problem(spec), detail::hardware_of(options), points);
}

Optimizer::Optimizer(const Problem& problem, const Options& options, std::string_view state) {
  if (options.callback) detail::refuse("an Optimizer takes no callback; stop asking instead");
  search_ =
      std::make_unique<detail::AskTell>(detail::Api::spec_of(problem), detail::search_of(options, detail::Goal::best),
                                        detail::hardware_of(options), state);
}

Optimizer::Optimizer(Optimizer&&) noexcept = default;
Optimizer& Optimizer::operator=(Optimizer&&) noexcept = default;
Optimizer::~Optimizer() = default;

std::span<const double> Optimizer::ask() const { return search_->ask(); }
void Optimizer::tell(std::span<const double> values) { search_->tell(values); }
bool Optimizer::done() const { return search_->done(); }
Result Optimizer::result() const { return detail::result_of(search_->solver()); }
std::string Optimizer::state() const { return search_->state(); }

}  // namespace blastopt
