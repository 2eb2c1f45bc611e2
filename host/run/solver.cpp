#include "host/run/solver.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "host/files/file.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

std::string fingerprint(std::span<const double> numbers) { return fmt::format("{:016x}", hash_of(bytes_of(numbers))); }

}  // namespace

Solver::Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, Watch watch)
    : problem_(std::move(problem)), checkpoint_(spec.checkpoint) {
  std::optional<Archive> saved;
  if (!checkpoint_.empty()) {
    std::error_code unreadable;
    if (std::filesystem::exists(checkpoint_, unreadable))
      saved.emplace(read_file(checkpoint_), "the checkpoint " + quote(checkpoint_));
    watch.observer = [this, observer = watch.observer](const Run& run) {
      if (run.seconds() >= next_checkpoint_) save_checkpoint();
      return !observer || observer(run);
    };
  }
  set_up(spec, wanted, std::move(watch), saved ? &*saved : nullptr);
}

Solver::Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, std::string_view state)
    : problem_(std::move(problem)) {
  Archive saved(state, "the saved state");
  set_up(spec, wanted, {}, &saved);
}

void Solver::set_up(SearchSpec spec, const Hardware& wanted, Watch watch, Archive* saved) {
  if (saved != nullptr && !spec.seed) spec.seed = parse_count("the saved seed", saved->stored("seed"), 0, UINT64_MAX);
  // Checkpoints remain from when `auto` was another name for GEM.
  if (saved != nullptr && spec.algorithm == "auto" && saved->stored("algorithm") == "gem") spec.algorithm = "gem";
  if (!spec.budget) spec.budget = problem_.budget;
  Search search = make_search(spec, problem_.landscape);
  hardware_ = resolve(wanted, workload_of(problem_, search.batch_size(), search.budget));
  evaluator_ = std::make_unique<Evaluator>(problem_, hardware_, [this] { return run_->ending(); });
  run_ = std::make_unique<Run>(*evaluator_, std::move(search), std::move(watch));
  if (saved != nullptr) keep(*saved);
}

const Run& Solver::solve() {
  save_checkpoint();  // A path that cannot be written shows before any work is at stake.
  drive(*evaluator_, std::array{run_.get()});
  save_checkpoint();
  return *run_;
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

std::string Solver::state() {
  Archive archive;
  keep(archive);
  return archive.bytes();
}

/// The back end, the threads, the target and the time limit may change between sittings.
void Solver::keep(Archive& archive) {
  const Landscape& landscape = problem_.landscape;
  const Search& search = run_->search();
  archive.expect("objective", problem_.name);
  archive.expect("dimension", std::to_string(landscape.dimension()));
  archive.expect("sense", landscape.maximize ? "maximize" : "minimize");
  archive.expect("box", fingerprint(landscape.lower) + fingerprint(landscape.upper));
  archive.expect("shift", fingerprint(landscape.shift));
  archive.expect("rotation", fingerprint(landscape.rotation));
  std::string rules;
  for (const Constraint& constraint : problem_.constraints) {
    for (const auto& [lower, upper] : constraint.bounds)
      rules += fmt::format("{} in {}:{}; ", constraint.name, lower, upper);
  }
  for (const IntegerVariable& integer : problem_.integers) rules += fmt::format("x{} whole; ", integer.index + 1);
  archive.expect("list of constraints", rules);
  archive.expect("precision", std::string(name_of(hardware_.precision)));
  archive.expect("algorithm", fmt::format("{}{}", search.algorithm->name, search.polish ? ", polished" : ""));
  // These steer a polish. Other searches show them in their settings, or use them only when they have finished.
  if (search.algorithm->polishes || search.polish) {
    archive.expect("goal", search.settings.goal() == Goal::best ? "the best point" : "peaks");
    archive.expect("tolerance", search.tolerance ? fmt::format("{}", *search.tolerance) : "the default");
  }
  archive.expect("budget", std::to_string(search.budget));
  archive.expect("seed", std::to_string(search.seed));
  archive.expect("starting point", fingerprint(search.start));
  for (const Option& option : search.settings.options()) {
    archive.expect(fmt::format("setting {}", option.name), search.settings.text(option.name));
  }
  run_->keep(archive);
}

void Solver::save_checkpoint() {
  if (checkpoint_.empty() || !run_->resumable()) return;
  const double before = run_->seconds();
  write_file(checkpoint_, state());
  // Saving never takes more than a twentieth of the time.
  next_checkpoint_ = run_->seconds() + std::max(0.5, 20 * (run_->seconds() - before));
}

}  // namespace blastopt::detail
