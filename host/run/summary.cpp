#include "host/run/summary.hpp"

namespace blastopt::detail {

Summary summarize(const Run& run, const SearchSpec& spec, const Hardware& hardware) {
  const Search& search = run.search();
  RunOptions options{spec, hardware};
  options.algorithm = search.algorithm->name;
  options.budget = search.budget;
  options.seed = search.seed;
  return {.options = std::move(options),
          .settings = search.settings,
          .revision = search.algorithm->revision,
          .x = run.best().point(),
          .f = run.best_value(),
          .feasible = run.best().feasible(),
          .violation = run.violation(),
          .optima = run.optima(),
          .trace = closed_trace(run),
          .noise = run.noise(),
          .evaluations = run.evaluations(),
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

std::vector<TraceRow> closed_trace(const Run& run) {
  std::vector<TraceRow> rows = run.trace();
  if (!rows.empty() && rows.back().evaluations < run.evaluations())
    rows.push_back({run.evaluations(), rows.back().f, run.seconds()});
  return rows;
}

}  // namespace blastopt::detail
