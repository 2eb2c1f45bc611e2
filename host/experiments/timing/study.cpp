#include "host/experiments/timing/study.hpp"

#include <algorithm>
#include <chrono>
#include <deque>

#include "host/support/errors.hpp"
#include "host/support/memory.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {
namespace {

/// Short calls are repeated until a sample lasts this long.
constexpr double least_sample_seconds = 0.005;

double seconds_for(const Timed& timed, std::size_t calls) {
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t call = 0; call < calls; ++call) timed.call();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median_of(std::vector<double> samples) {
  std::ranges::sort(samples);
  return (samples[samples.size() / 2] + samples[(samples.size() - 1) / 2]) / 2;
}

std::optional<Timing> measure(const Timed& timed, Engine& engine, const Hardware& machine, std::size_t repeats,
                              const std::function<bool()>& abandon) {
  // Finding the number of calls is also the warm-up.
  const bool on_gpu = engine.take_device_costs().has_value();
  std::size_t calls = 1;
  while (seconds_for(timed, calls) < least_sample_seconds) calls *= 2;
  engine.take_device_costs();
  std::vector<double> totals;
  std::vector<DeviceCosts> costs;
  while (totals.size() < repeats) {
    if (abandon()) return std::nullopt;
    totals.push_back(seconds_for(timed, calls) / static_cast<double>(calls));
    costs.push_back(engine.take_device_costs().value_or(DeviceCosts{}));
  }
  Timing timing{machine.backend,   backend_of(machine).processor, machine.threads,
                median_of(totals), std::ranges::min(totals),      std::ranges::max(totals)};
  const auto typical = [&](double DeviceCosts::*member) {
    std::vector<double> samples(costs.size());
    std::ranges::transform(costs, samples.begin(), member);
    return median_of(samples) / static_cast<double>(calls);
  };
  if (on_gpu) {
    timing.device = {typical(&DeviceCosts::kernel_seconds),  typical(&DeviceCosts::transfer_seconds),
                     typical(&DeviceCosts::staging_seconds), typical(&DeviceCosts::launches),
                     typical(&DeviceCosts::copies),          typical(&DeviceCosts::bytes_copied)};
  }
  return timing;
}

template <class T>
void sort_or_default(std::vector<T>& list, std::vector<T> fallback) {
  if (list.empty()) list = std::move(fallback);
  std::ranges::sort(list);
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

}  // namespace

std::optional<double> Comparison::over_scalar(const Timing& timing) const {
  for (const Timing& other : timings) {
    if (other.backend == "scalar" && other.threads == 1) return other.median / timing.median;
  }
  return std::nullopt;
}

std::optional<double> Comparison::over_best_cpu(const Timing& timing) const {
  double best = infinity;
  for (const Timing& other : timings) {
    if (other.processor == Processor::cpu) best = std::min(best, other.median);
  }
  return best < infinity ? std::optional(best / timing.median) : std::nullopt;
}

std::vector<Case> gpu_crossovers(std::span<const Comparison> comparisons, std::size_t Case::*axis) {
  std::vector<Case> found;
  const auto held = axis == &Case::batch ? &Case::runs : &Case::batch;
  const auto series = [&](const Case& c) { return std::tie(c.task, c.function, c.dimension, c.precision, c.*held); };
  for (const Comparison& comparison : comparisons) {
    const auto gpu = std::ranges::find(comparison.timings, Processor::gpu, &Timing::processor);
    const auto speed_up = gpu == comparison.timings.end() ? std::nullopt : comparison.over_best_cpu(*gpu);
    if (!speed_up) continue;
    auto own = std::ranges::find(found, series(comparison.subject), series);
    if (own == found.end()) own = found.insert(own, comparison.subject);
    std::size_t& least = (*own).*axis;
    if (*speed_up <= 1) {
      least = 0;
    } else if (least == 0) {
      least = comparison.subject.*axis;
    }
  }
  return found;
}

void require_agreement(std::span<const Timed> work, std::span<const Hardware> machines, const Case& subject) {
  const std::span<const double> expected = work[0].call();
  for (std::size_t k = 1; k < work.size(); ++k) {
    // Only the payload of a NaN differs between processors.
    const auto same = [](Scalar<double> a, Scalar<double> b) {
      return a.bits() == b.bits() || (std::isnan(a.raw) && std::isnan(b.raw));
    };
    if (std::ranges::equal(work[k].call(), expected, same)) continue;
    throw std::runtime_error(fmt::format("{} and {} disagree on {} of {} at dimension {}, batch {}, in {}",
                                         machines[0].backend, machines[k].backend, subject.task, subject.function,
                                         subject.dimension, subject.batch, name_of(subject.precision)));
  }
}

Study::Study(StudySpec spec) : spec_(std::move(spec)), states_dimensions_(!spec_.dimensions.empty()) {
  fill_defaults();
  for (const std::string& backend : spec_.backends) {
    const Hardware first = resolve({backend, 1});
    if (backend_of(first).processor != Processor::cpu) {
      machines_.push_back(first);
      continue;
    }
    for (const std::size_t threads : spec_.threads) machines_.push_back(resolve({backend, threads}));
  }
  const std::vector<std::string> known = task_names();
  for (const std::string& task : spec_.tasks) {
    if (std::ranges::find(known, task) == known.end()) refuse_name("task", task, {known.begin(), known.end()});
    for (const std::string& name : spec_.functions) add_cases(task, find_named(catalogue(), "function", name));
  }
  if (cases_.empty()) refuse("every case has more than {:g} coordinates in a batch; raise that limit", *spec_.largest);
}

void Study::fill_defaults() {
  if (spec_.backends.empty()) {
    for (const Backend& backend : backends()) {
      if (backend.available()) spec_.backends.emplace_back(backend.name);
    }
  }
  if (!spec_.full && spec_.tasks.empty() && spec_.dimensions.empty() && spec_.batches.empty() && !spec_.largest) {
    // A first look, which takes about a minute.
    spec_.dimensions = {2, 30, 1000};
    spec_.batches = {16, 256, 4096};
    spec_.largest = 1.3e5;
  }
  if (spec_.tasks.empty()) spec_.tasks = task_names();
  if (spec_.functions.empty()) spec_.functions = {"rastrigin"};
  // A grid that the user has spelt out is run whole.
  if (!spec_.largest) spec_.largest = spec_.dimensions.empty() || spec_.batches.empty() ? 2e7 : 2e9;
  // Five generations show little of what stays on a device.
  if (!spec_.generations) spec_.generations = spec_.runs.empty() ? 5 : 100;
  sort_or_default(spec_.runs, {1});
  sort_or_default(spec_.threads, {1, hardware_threads()});
  sort_or_default(spec_.precisions, {Precision::f64, Precision::f32});
  sort_or_default(spec_.dimensions, {2, 30, 1000, 100'000});
  sort_or_default(spec_.batches, {16, 256, 4096, 65'536, 1'048'576});
}

std::vector<std::size_t> Study::dimensions_of(const Function& function) const {
  if (function.dimension > 0) return {function.dimension};
  if (states_dimensions_ || function.suite == Suite::none) return spec_.dimensions;
  if (!function.dimensions.empty()) return function.dimensions;
  return {2, 10, 40};  // Of those that bbob is usually run in.
}

/// The suites' functions are off centre already.
ProblemSpec Study::problem_for(const Function& function, std::size_t dimension) const {
  ProblemSpec problem{.function = std::string(function.name), .dimension = dimension, .data_dir = spec_.data_dir};
  if (function.has_instances()) problem.instance = spec_.instance;
  if (function.suite == Suite::none) problem.shift_seed = 1;
  return problem;
}

void Study::add_cases(const std::string& task, const Function& function) {
  for (const std::size_t dimension : dimensions_of(function)) {
    check_problem(problem_for(function, dimension));
    for (const Precision precision : spec_.precisions) {
      for (const std::size_t batch : spec_.batches) {
        Case subject{task, std::string(function.name), dimension, batch, precision};
        if (is_whole_run(task)) subject.generations = spec_.generations.value_or(1);
        for (const std::size_t runs : is_whole_run(task) ? spec_.runs : std::vector<std::size_t>{1}) {
          subject.runs = runs;
          add_case(subject);
        }
      }
    }
  }
}

void Study::add_case(const Case& subject) {
  if (size_of(subject) > spec_.largest) {
    ++left_out_;
    return;
  }
  const double points = static_cast<double>(subject.batch) * static_cast<double>(subject.runs);
  require_memory(8 * points * static_cast<double>((subject.dimension + 2) * (machines_.size() + 1)),
                 fmt::format("a batch of {} at dimension {}", points, subject.dimension));
  cases_.push_back(subject);
}

std::optional<Comparison> Study::compare(const Case& subject, const std::function<bool()>& abandon) const {
  const Problem problem =
      make_problem(problem_for(find_named(catalogue(), "function", subject.function), subject.dimension));
  std::deque<Evaluator> evaluators;
  std::vector<Timed> work;
  for (Hardware machine : machines_) {
    machine.precision = subject.precision;
    work.push_back(prepare(subject, problem, machine, evaluators.emplace_back(problem, machine)));
  }
  require_agreement(work, machines_, subject);
  Comparison comparison{subject, work[0].points, {}};
  for (std::size_t k = 0; k < work.size(); ++k) {
    const std::optional<Timing> timing = measure(work[k], evaluators[k].engine(), machines_[k], spec_.repeats, abandon);
    if (!timing) return std::nullopt;
    comparison.timings.push_back(*timing);
  }
  return comparison;
}

}  // namespace blastopt::detail
