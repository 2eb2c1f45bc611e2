#include "host/experiments/sweep/worker.hpp"

#include <deque>
#include <future>

#include "host/experiments/peak_score.hpp"
#include "host/experiments/sweep/record.hpp"
#include "host/run/run.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

/// Keeps the last improvement in each tenth of a decade of evaluations.
class Trace {
 public:
  bool operator()(const Run& run) {
    if (!(run.between_batches() || run.stop() != Stop::running) || !run.feasible()) return true;
    if (!points_.empty() && points_.back().second == run.best_value()) return true;
    const auto spent = static_cast<double>(run.evaluations());
    if (spent > bucket_end_ || points_.size() < 2) points_.emplace_back();
    while (spent > bucket_end_) bucket_end_ *= 1.2589254117941673;
    points_.back() = {run.evaluations(), run.best_value()};
    return true;
  }

  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [spent, value] : points_)
      fmt::format_to(std::back_inserter(all), "{}{} {}", all.empty() ? "" : " ", spent, value);
    return all;
  }

 private:
  std::vector<std::pair<std::uint64_t, double>> points_;
  double bucket_end_ = 1;
};

class Worker {
 public:
  Worker(const Plan& plan, Hardware wanted, const Abandon& interrupted)
      : plan_(plan), wanted_(std::move(wanted)), interrupted_(interrupted) {}

  std::string carry_out(const Task& task) {
    const Cell& cell = plan_.cells[task.cell];
    const Hardware hardware = hardware_for(plan_, cell, task.runs.size(), wanted_);
    // A CPU is as busy with one run as with many, and one run keeps its data in cache.
    const bool on_cpu = find_named(backends(), "back end", hardware.backend).processor == Processor::cpu;
    const std::size_t together = on_cpu ? 1 : task.runs.size();
    std::string lines;
    for (std::size_t first = 0; first < task.runs.size(); first += together) {
      lines += attempt(cell, std::span(task.runs).subspan(first, together), hardware);
    }
    return lines;
  }

 private:
  std::string attempt(const Cell& cell, std::span<const std::uint64_t> numbers, const Hardware& hardware) {
    try {
      return run_together(cell, numbers, hardware);
    } catch (const std::exception& error) {
      evaluator_.reset();
      if (numbers.size() == 1) return Record{.key = cell.key, .run = numbers[0] + 1, .failure = error.what()}.line();
      // Halving finds the run at fault, or a number of runs that fits the device.
      const std::string first = attempt(cell, numbers.first(numbers.size() / 2), hardware);
      return first + attempt(cell, numbers.subspan(numbers.size() / 2), hardware);
    }
  }

  std::string run_together(const Cell& cell, std::span<const std::uint64_t> numbers, const Hardware& hardware) {
    if (!evaluator_ || problem_number_ != cell.problem || backend_ != hardware.backend) {
      evaluator_.reset();
      problem_ = make_problem(plan_.problems[cell.problem].spec);
      evaluator_ = std::make_unique<Evaluator>(problem_, hardware);
      problem_number_ = cell.problem;
      backend_ = hardware.backend;
    }
    Search search = make_search(cell.search, problem_.landscape);
    std::deque<Trace> traces;
    std::deque<Run> runs;
    std::vector<Run*> all;
    for (const std::uint64_t number : numbers) {
      search.seed = plan_.seed_of(cell, number);
      all.push_back(&runs.emplace_back(*evaluator_, search, Watch{std::ref(traces.emplace_back()), interrupted_}));
    }
    drive(*evaluator_, all);
    std::string lines;
    for (std::size_t k = 0; k < runs.size(); ++k) {
      Record record = record_of(cell, runs[k]);
      if (interrupted_()) break;
      record.run = numbers[k] + 1;
      record.seconds /= static_cast<double>(runs.size());
      record.trace = traces[k].text();
      lines += record.line();
    }
    return lines;
  }

  [[nodiscard]] Record record_of(const Cell& cell, const Run& run) const {
    Record record{.key = cell.key,
                  .evaluations = run.evaluations(),
                  .seconds = run.seconds(),
                  .stop = std::string(name_of(run.stop())),
                  .backend = backend_};
    if (run.has_best()) record.best_f = fmt::format("{}", run.best_value());
    if (!run.feasible()) record.failure = run.has_best() ? "no feasible point was found" : "no finite value was found";
    const Function* scored = plan_.problems[cell.problem].scored;
    const bool drawn = problem_.landscape.dimension() == 2;
    if (scored == nullptr && !drawn) return record;
    const std::vector<Optimum> optima = run.optima();
    if (scored != nullptr) {
      const PeakScore score = score_peaks(*scored, optima);
      record.peak_ratio = fmt::format("{}", score.ratio);
      record.f1 = fmt::format("{}", score.f1);
    }
    if (!drawn) return record;
    for (const Optimum& optimum : optima)
      record.optima += fmt::format("{}{:.7g}", record.optima.empty() ? "" : " ", fmt::join(optimum.x, " "));
    return record;
  }

  const Plan& plan_;
  Hardware wanted_;
  const Abandon& interrupted_;
  // Tasks come problem by problem, and a rotation is slow to make.
  std::size_t problem_number_ = 0;
  std::string backend_;
  Problem problem_;
  std::unique_ptr<Evaluator> evaluator_;
};

}  // namespace

Hardware hardware_for(const Plan& plan, const Cell& cell, std::size_t together, Hardware wanted) {
  const ProblemSpec& spec = plan.problems[cell.problem].spec;
  const double size =
      spec.relations.empty() && spec.integers.empty() ? static_cast<double>(together * spec.dimension.value_or(0)) : 0;
  wanted = resolve(
      wanted, {size * static_cast<double>(cell.batch), size * static_cast<double>(cell.search.budget.value_or(0))});
  return {wanted.backend, 1, plan.precision};
}

void work_through(const Plan& plan, const Hardware& wanted, const Exchange& exchange, const Abandon& interrupted) {
  // Threads of their own, because an engine on a GPU belongs to the thread that made it.
  std::vector<std::future<void>> threads;
  for (std::size_t thread = 0; thread < wanted.threads; ++thread) {
    threads.push_back(std::async(std::launch::async, [&] {
      Worker worker(plan, wanted, interrupted);
      for (Task task = exchange(""); !task.runs.empty();) task = exchange(worker.carry_out(task));
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}

}  // namespace blastopt::detail
