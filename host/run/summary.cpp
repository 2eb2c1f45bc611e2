#include "host/run/summary.hpp"

#include "host/problem/variables.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {

Summary summarize(const Run& run, const SearchSpec& spec, const Hardware& hardware) {
  const Search& search = run.search();
  RunOptions options{spec, hardware};
  options.algorithm = search.algorithm->name;
  options.budget = search.budget;
  options.seed = search.seed;
  std::vector<double> x = run.best().point();
  std::vector<std::string> at_edge;
  for (const std::size_t d : variables_at_the_edge(run.problem(), x)) at_edge.push_back(run.problem().name_of(d));
  return {.options = std::move(options),
          .settings = search.settings,
          .revision = search.algorithm->revision,
          .x = std::move(x),
          .f = run.best_value(),
          .feasible = run.best().feasible(),
          .violation = run.violation(),
          .optima = run.optima(),
          .trace = closed_trace(run),
          .noise = run.noise(),
          .at_edge = std::move(at_edge),
          .evaluations = run.evaluations(),
          .constraint_evaluations = run.constraint_evaluations(),
          .batches = run.batches(),
          .failed_points = run.failed_points(),
          .stop = run.stop(),
          .seconds = run.seconds(),
          .incremental = run.incremental(),
          .looks_inside = search.algorithm->looks_inside};
}

std::string Summary::noise_remark() const {
  if (!noise) return "";
  std::string remark = fmt::format("The objective is noisy, with a standard deviation of {:.2g}. ", noise->deviation);
  remark += noise->error ? fmt::format("The value is the mean of {} more evaluations, with a standard error of {:.2g}.",
                                       noise->draws, *noise->error)
                         : "The value is the luckiest draw, and so too good.";
  if (!options.noisy && options.goal == Goal::best) remark += " The option 'noisy' would find a better point.";
  return remark;
}

std::string Summary::edge_remark() const {
  if (at_edge.empty()) return "";
  constexpr std::size_t shown = 8;
  return fmt::format(
      "The best point is at the edge of what was explored, in {}{}. An open bound is followed to {:g}, so there may be "
      "no optimum.",
      fmt::join(std::span(at_edge).first(std::min(shown, at_edge.size())), ", "),
      at_edge.size() > shown ? " and others" : "", open_end);
}

std::vector<TraceRow> closed_trace(const Run& run) {
  std::vector<TraceRow> rows = run.trace();
  if (!rows.empty() && rows.back().evaluations < run.evaluations())
    rows.push_back({run.evaluations(), rows.back().f, run.seconds()});
  return rows;
}

}  // namespace blastopt::detail
