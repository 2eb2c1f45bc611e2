#include "host/experiments/sweep/worker.hpp"

#include <deque>
#include <future>

#include "host/experiments/peak_score.hpp"
#include "host/experiments/sweep/record.hpp"
#include "host/run/summary.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

std::string trace_text(std::span<const TraceRow> rows) {
  std::string text;
  for (const auto& [evaluations, f] : rows)
    fmt::format_to(std::back_inserter(text), "{}{} {}", text.empty() ? "" : " ", evaluations, f);
  return text;
}

Record record_of_error(const Cell& cell, std::uint64_t run, const std::exception& error) {
  const bool machines = dynamic_cast<const std::system_error*>(&error) != nullptr ||
                        dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  return {.key = cell.key,
          .run = run + 1,
          .stop = std::string(machines ? Record::fault : Record::failed),
          .failure = error.what(),
          .revision = cell.algorithm().revision};
}

class Worker {
 public:
  Worker(const Plan& plan, Hardware wanted, const Abandon& interrupted)
      : plan_(plan), wanted_(std::move(wanted)), interrupted_(interrupted) {}

  std::string carry_out(const Task& task) {
    const Cell& cell = plan_.cells[task.cell];
    const Hardware hardware = hardware_for(plan_, cell, task.runs.size(), wanted_);
    // A CPU is as busy with one run as with many, and one run keeps its data in cache.
    const bool on_cpu = backend_of(hardware).processor == Processor::cpu;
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
      if (numbers.size() == 1) return record_of_error(cell, numbers[0], error).line();
      // Halving finds the run at fault, or a number of runs that fits the device.
      const std::string first = attempt(cell, numbers.first(numbers.size() / 2), hardware);
      return first + attempt(cell, numbers.subspan(numbers.size() / 2), hardware);
    }
  }

  std::string run_together(const Cell& cell, std::span<const std::uint64_t> numbers, const Hardware& hardware) {
    if (!evaluator_ || problem_number_ != cell.problem || hardware_.backend != hardware.backend ||
        hardware_.precision != hardware.precision) {
      evaluator_.reset();
      problem_ = make_problem(plan_.problems[cell.problem].spec);
      evaluator_ = std::make_unique<Evaluator>(problem_, hardware);
      problem_number_ = cell.problem;
      hardware_ = hardware;
    }
    SearchSpec spec = cell.options;
    spec.seed = 0;  // Each run gets its own below, and choosing one would be a waste.
    Search search = make_search(spec, problem_.landscape);
    std::deque<Run> runs;
    std::vector<Run*> all;
    for (const std::uint64_t number : numbers) {
      search.seed = plan_.seed_of(cell, number);
      all.push_back(&runs.emplace_back(*evaluator_, search,
                                       Watch{.interrupted = interrupted_, .trace_growth = Trace::ten_a_decade}));
    }
    drive(*evaluator_, all);
    std::string lines;
    for (std::size_t k = 0; k < runs.size(); ++k) {
      // An interruption also cuts short the work on a last batch, so a run that was told to stop is not kept.
      if (runs[k].stop() == Stop::interrupted || runs[k].torn()) continue;
      Record record = record_of(cell, summarize(runs[k], spec, hardware));
      record.run = numbers[k] + 1;
      record.seconds /= static_cast<double>(runs.size());
      record.trace = trace_text(runs[k].trace());
      lines += record.line();
    }
    return lines;
  }

  [[nodiscard]] Record record_of(const Cell& cell, const Summary& summary) const {
    Record record{.key = cell.key,
                  .best_f = summary.x.empty() ? "" : fmt::format("{}", summary.f),
                  .evaluations = summary.evaluations,
                  .seconds = summary.seconds,
                  .stop = std::string(name_of(summary.stop)),
                  .backend = summary.options.backend,
                  .failure = std::string(summary.failure()),
                  .revision = summary.revision};
    if (const Function* scored = plan_.problems[cell.problem].scored) {
      const PeakScore score = score_peaks(*scored, summary.optima);
      record.peak_ratio = fmt::format("{}", score.ratio);
      record.f1 = fmt::format("{}", score.f1);
    }
    if (problem_.landscape.dimension() != 2) return record;
    for (const Optimum& optimum : summary.optima)
      record.optima += fmt::format("{}{:.7g}", record.optima.empty() ? "" : " ", fmt::join(optimum.x, " "));
    return record;
  }

  const Plan& plan_;
  Hardware wanted_;
  const Abandon& interrupted_;
  // Tasks come problem by problem, and a rotation is slow to make.
  std::size_t problem_number_ = 0;
  Hardware hardware_;
  Problem problem_;
  std::unique_ptr<Evaluator> evaluator_;
};

}  // namespace

Hardware hardware_for(const Plan& plan, const Cell& cell, std::size_t together, Hardware wanted) {
  const ProblemSpec& spec = plan.problems[cell.problem].spec;
  const double size =
      spec.relations.empty() && spec.integers.empty() ? static_cast<double>(together * spec.dimension.value_or(0)) : 0;
  wanted = resolve(
      wanted, {size * static_cast<double>(cell.batch), size * static_cast<double>(cell.options.budget.value_or(0))});
  return {wanted.backend, 1, cell.options.precision};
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
