#include "host/run/solver.hpp"

#include <algorithm>
#include <array>

#include "host/files/file.hpp"
#include "host/run/trial.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

// A checkpoint is saved at most this often, in seconds, and takes at most one part in so many of the time.
constexpr double least_seconds_between_saves = 0.5;
constexpr double one_saving_in = 20;

void check_paths(const SearchSpec& spec) {
  if (spec.trace == "-") refuse("the trace is '-'; it must be a file");
  if (!spec.trace.empty() && !spec.checkpoint.empty() && real_path(spec.trace) == real_path(spec.checkpoint))
    refuse("the trace and the checkpoint are both {}; give each a file of its own", quote(spec.trace));
}

}  // namespace

Solver::Solver(Problem problem, SearchSpec spec, Hardware wanted, Watch watch)
    : problem_(std::move(problem)), spec_(std::move(spec)), hardware_(std::move(wanted)) {
  check_paths(spec_);
  std::optional<Serializer> saved;
  if (const std::string& path = spec_.checkpoint; !path.empty()) {
    if (path_exists(path)) saved = open_checkpoint(read_file(path), "the checkpoint " + quote(path));
    watch.may_miss_batches |= !watch.observer;
    watch.observer = [this, observer = watch.observer](const Run& run) {
      if (run.seconds() >= next_checkpoint_) save_checkpoint();
      return !observer || observer(run);
    };
  }
  set_up(std::move(watch), saved ? &*saved : nullptr);
}

Solver::Solver(Problem problem, SearchSpec spec, Hardware wanted, std::string_view state)
    : problem_(std::move(problem)), spec_(std::move(spec)), hardware_(std::move(wanted)) {
  Serializer saved = open_checkpoint(state, "the saved state");
  set_up({}, &saved);
}

void Solver::set_up(Watch watch, Serializer* saved) {
  add_problems_defaults(spec_, problem_);
  if (saved != nullptr) {
    complete_from(*saved, spec_);
  } else {
    suit_workers(spec_, problem_);
  }
  Search search = make_search(spec_, problem_.landscape);
  revisions_ = {search.algorithm->revision, search.algorithm->revision};
  hardware_ = resolve_for(problem_, search, hardware_);
  evaluator_ = std::make_unique<Evaluator>(problem_, hardware_, [this] { return run_->ending(); });
  run_ = std::make_unique<Run>(*evaluator_, std::move(search), std::move(watch));
  if (saved != nullptr) restore(*saved);
}

void Solver::restore(Serializer& saved) {
  const Algorithm& algorithm = *run_->search().algorithm;
  serialize(saved);
  // A run that had ended stays the work of its own revision.
  if (revisions_.last == algorithm.revision || run_->stop() != Stop::running) return;
  notice_ = fmt::format("{} is from revision {} of {}; the run goes on from there under revision {}", saved.source(),
                        revisions_.last, algorithm.name, algorithm.revision);
  revisions_.last = algorithm.revision;
}

void Solver::serialize(Serializer& state) {
  const Algorithm& algorithm = *run_->search().algorithm;
  serialize_identity(state, problem_, run_->search(), hardware_.precision);
  revisions_.serialize(state);
  if (revisions_.last > algorithm.revision) {
    refuse("{} is from revision {} of {}; this blastopt has revision {}, so use a later one", state.source(),
           revisions_.last, algorithm.name, algorithm.revision);
  }
  run_->serialize(state);
}

Serializer Solver::snapshot() {
  Serializer state;
  serialize(state);
  return state;
}

const Run& Solver::solve() {
  // A path that cannot be written shows before any work is at stake.
  if (!spec_.trace.empty()) require_writable(spec_.trace);
  const std::uint64_t before = run_->evaluations();
  const auto count = [&] {
    if (problem_.counter) *problem_.counter += run_->evaluations() - before;
  };
  try {
    if (run_->stop() == Stop::running) {
      save_checkpoint();
      drive(*evaluator_, std::array{run_.get()});
      save_checkpoint();
    }
  } catch (...) {
    count();
    run_->halt(Stop::failed);
    try {
      if (run_->evaluations() > 0) save_trace();
    } catch (const FileError&) {  // NOLINT(bugprone-empty-catch): the caller must get the first failure as it is
    }
    throw;
  }
  count();
  save_trace();
  return *run_;
}

void Solver::save_checkpoint() {
  if (spec_.checkpoint.empty() || !run_->resumable()) return;
  const double before = run_->seconds();
  write_file(spec_.checkpoint, state());
  next_checkpoint_ =
      run_->seconds() + std::max(least_seconds_between_saves, one_saving_in * (run_->seconds() - before));
}

void Solver::save_trace() const {
  if (!spec_.trace.empty()) write_file(spec_.trace, format_trace(closed_trace(*run_)));
}

std::vector<double> Solver::next_points() {
  std::vector<double> rows;
  for (const Group& group : run_->next_slice()) {
    const std::size_t size = group.count * problem_.landscape.dimension();
    rows.resize(rows.size() + size);
    evaluator_->write(group, std::span(rows).last(size));
  }
  return rows;
}

void Solver::step() { drive(*evaluator_, std::array{run_.get()}, 1); }

Summary Solver::summary() const {
  const std::string failure = evaluator_->engine().device_failure();
  Summary summary = summarize(*run_, spec_, failure.empty() ? hardware_ : on_cpu(hardware_));
  if (!failure.empty()) summary.warning = fmt::format("the GPU failed ({}), so the run went on on the CPU", failure);
  summary.revision = revisions_.last;
  return summary;
}

}  // namespace blastopt::detail
