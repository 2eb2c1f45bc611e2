// The public C++ interface, as a thin layer over the host.
#include "host/api/api.hpp"
#include "host/api/tracer.hpp"
#include "host/files/file.hpp"
#include "host/formula/parser.hpp"
#include "host/run/ask_tell.hpp"
#include "host/support/errors.hpp"

namespace blastopt {
namespace detail {

void Api::set_objective(ProblemSpec& spec, const Objective& objective, std::size_t workers,
                        std::size_t returned_constraints) {
  if (workers < 1 || workers > most_threads) refuse("workers is {}; it must be from 1 to {}", workers, most_threads);
  const std::string label = "a C++ function";
  if (!objective.batch_ && static_cast<bool>(objective.with_constraints_) != (returned_constraints > 0)) {
    refuse("returns_constraints is {}, but the objective {}", returned_constraints,
           returned_constraints > 0 ? "has nowhere to write them" : "takes a second span for them");
  }
  if (objective.prepared_) {
    objective.prepared_->set_as_objective(spec);
  } else if (objective.point_) {
    spec.own = {label, point_by_point(objective.point_, workers), {}, workers};
  } else if (objective.with_constraints_) {
    const auto call = [function = objective.with_constraints_](std::span<const double> x, std::span<double> numbers) {
      numbers[0] = function(x, numbers.subspan(1));
    };
    spec.own = {label, point_by_point(call, 1 + returned_constraints, workers), {}, workers, returned_constraints};
  } else if (objective.batch_) {
    spec.own = {
        label, [batch = objective.batch_](auto rows, auto values, const Abandon& /*abandon*/) { batch(rows, values); }};
    spec.own->returned_constraints = returned_constraints;
  } else if (objective.functor_) {
    spec.own = {
        label, {}, [functor = objective.functor_](std::size_t dimension) { return Tracer::trace(functor, dimension); }};
  } else if (objective.text_.empty()) {
    refuse("the objective is missing");
  } else {
    spec.use_name_or_formula(objective.text_);
  }
}

ProblemSpec Api::spec_of(const blastopt::Problem& problem) {
  ProblemSpec spec{.maximize = problem.maximize,
                   .integers = problem.integers,
                   .names = problem.names,
                   .logarithmic = problem.logarithmic};
  for (const auto& [lower, upper] : problem.bounds) spec.bounds.push_back({lower, upper});
  if (!problem.bounds.empty()) spec.dimension = problem.bounds.size();
  for (const blastopt::Constraint& constraint : problem.constraints) {
    if (constraint.relation_) {
      spec.relations.push_back(*constraint.relation_);
      continue;
    }
    ProblemSpec stated{.names = problem.names};
    const auto& prepared = constraint.function_.prepared_;
    // A constraint has no shift or rotation of its own, so a Function is called as any other batch is.
    const auto call = [prepared](std::span<const double> points, std::span<double> values) {
      prepared->evaluate(points, values);
    };
    set_objective(stated, prepared ? Objective::batch(call) : constraint.function_, 1);
    if (!stated.own) stated.use_formula(stated.function);
    const OwnObjective& function = stated.own.value();
    spec.constraints.push_back({function.label,
                                function.callback,
                                function.bytecode ? function.bytecode(problem.bounds.size()) : nullptr,
                                {{constraint.bounds_.lower, constraint.bounds_.upper}}});
  }
  return spec;
}

namespace {

RunOptions run_options_of(const Options& options) {
  RunOptions stated;
  for (const auto& [option, value] : options_given(options)) set_option(stated, *option, value, option->name);
  return stated;
}

Result result_of(const Solver& solver, Summary summary) {
  Result result{
      .x = std::move(summary.x),
      .f = summary.f,
      .feasible = summary.feasible,
      .violation = summary.violation,
      .optima = {},
      .evaluations = summary.evaluations,
      .stop = std::string(name_of(summary.stop)),
      .seconds = summary.seconds,
      .seed = summary.options.seed.value_or(0),
      .algorithm = summary.options.algorithm,
      .backend = summary.options.backend,
      .incremental = summary.incremental,
      .revision = summary.revision,
      .notice = solver.notice() + (solver.notice().empty() || summary.warning.empty() ? "" : "; ") + summary.warning,
      .looks_inside = summary.looks_inside,
      .constraint_evaluations = summary.constraint_evaluations,
      .at_edge = std::move(summary.at_edge)};
  for (const Option& option : summary.settings.options())
    result.settings[std::string(option.name)] = summary.settings.text(option.name);
  if (const auto& noise = summary.noise) result.noise = {noise->deviation, noise->draws, noise->error};
  for (Optimum& optimum : summary.optima) result.optima.push_back({std::move(optimum.x), optimum.f});
  for (const detail::TraceRow& row : summary.trace) result.trace.push_back({row.evaluations, row.f});
  return result;
}

/// A Function's machine serves where the options leave theirs at the default.
RunOptions run_options_of(Options options, const Objective& objective) {
  if (const auto& function = Api::function_in(objective)) {
    const Hardware& own = function->wanted_hardware();
    if (options.backend == "auto") options.backend = own.backend;
    if (options.threads == 0) options.threads = own.threads;
    if (options.precision == "f64") options.precision = name_of(own.precision);
  }
  return run_options_of(options);
}

Result solve(const blastopt::Problem& problem, const Options& options, const RunOptions& stated) {
  ProblemSpec spec = Api::spec_of(problem);
  spec.data_dir = options.data_dir;
  Api::set_objective(spec, problem.objective, options.workers, problem.returns_constraints);
  Watch watch;
  Candidate best;  // A long point is copied only when it changes.
  if (options.callback) {
    watch.observer = [&](const Run& run) {
      if (run.best().cost() < best.cost) best = run.best().candidate();
      return !options.callback({best.x, run.best_value(), run.evaluations(), run.seconds()});
    };
  }
  Solver solver(make_problem(spec), stated, stated, watch);
  try {
    solver.solve();
  } catch (const FileError& error) {
    throw SaveError(error, result_of(solver, solver.summary()));
  }
  return result_of(solver, solver.summary());
}

}  // namespace
}  // namespace detail

Result minimize(const Problem& problem, const Options& options) {
  return detail::solve(problem, options, detail::run_options_of(options, problem.objective));
}

Result find_peaks(const Problem& problem, const Options& options) {
  detail::RunOptions stated = detail::run_options_of(options, problem.objective);
  stated.goal = detail::Goal::peaks;
  return detail::solve(problem, options, stated);
}

std::vector<double> evaluate(const Objective& objective, std::span<const double> points, std::size_t dimension,
                             const Options& options) {
  if (dimension == 0 || points.size() % dimension != 0) {
    detail::refuse("there are {} coordinates; they must make whole points of dimension {}", points.size(), dimension);
  }
  detail::ProblemSpec spec{.dimension = dimension, .data_dir = options.data_dir};
  detail::Api::set_objective(spec, objective, options.workers);
  return detail::evaluate(spec, detail::run_options_of(options, objective), points);
}

Optimizer::Optimizer(const Problem& problem, const Options& options, std::string_view state) {
  if (options.callback) detail::refuse("an Optimizer takes no callback; stop asking instead");
  const detail::RunOptions stated = detail::run_options_of(options);
  detail::ProblemSpec spec = detail::Api::spec_of(problem);
  spec.own = {.label = {}, .returned_constraints = problem.returns_constraints};
  search_ = std::make_unique<detail::AskTell>(std::move(spec), stated, stated, state);
}

Optimizer::Optimizer(Optimizer&&) noexcept = default;
Optimizer& Optimizer::operator=(Optimizer&&) noexcept = default;
Optimizer::~Optimizer() = default;

std::span<const double> Optimizer::ask() const { return search_->ask(); }
std::vector<double> Optimizer::ask(std::size_t most) { return search_->ask(most); }
void Optimizer::tell(std::span<const double> values) { search_->tell(values); }
void Optimizer::tell(std::span<const double> values, std::span<const double> points) { search_->tell(values, points); }
bool Optimizer::done() const { return search_->done(); }
Result Optimizer::result() const { return detail::result_of(search_->solver(), search_->summary()); }
std::string Optimizer::state() const { return search_->state(); }

}  // namespace blastopt
