#include "host/run/trial.hpp"

#include <deque>

#include "host/run/run.hpp"

namespace blastopt::detail {
namespace {

/// Opening a GPU takes some tenths of a second, so it is not tried for work that is shorter than this.
constexpr double least_seconds_for_a_gpu = 2;
/// No core needs that long for so few coordinates of a plain function, so such work is not even timed.
constexpr double least_coordinates_timed = 2e7;

// A glance tells short work from long, and a trial compares two machines. Either is cut off at the last of these.
constexpr double glance_seconds = 0.001;
constexpr double trial_seconds = 0.02;
constexpr double most_trial_seconds = 0.25;

/// Evaluations a second, from ever longer starts until one lasts long enough. The first batch is left out, as it is
/// unlike the rest.
double pace_of(const Problem& problem, Search search, std::size_t count, const Hardware& hardware, double long_enough) {
  Evaluator evaluator(problem, hardware);
  const Group warm_up = Group::uniform(1, {});
  Evaluation::Room room;
  evaluator.evaluate({&warm_up, 1}, false, room);

  const std::uint64_t budget = search.budget;
  search.target_cost = -infinity;
  search.time_limit = most_trial_seconds;
  search.finish = {};
  for (std::uint64_t length = 3 * std::max<std::uint64_t>(search.batch_size(), most_passes_in_a_batch);; length *= 4) {
    search.budget = std::min(length, budget);
    std::deque<Run> runs;
    for (search.seed = 0; search.seed < count; ++search.seed) runs.emplace_back(evaluator, search);
    const auto evaluations = [&] {
      double sum = 0;
      for (const Run& run : runs) sum += static_cast<double>(run.evaluations());
      return sum;
    };
    const auto start = std::chrono::steady_clock::now();
    const auto seconds = [&] {
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    drive(evaluator, runs, 1);
    const double first_evaluations = evaluations();
    const double first_seconds = seconds();
    drive(evaluator, runs);
    if (evaluations() == first_evaluations) return first_evaluations / first_seconds;
    const double spent = seconds() - first_seconds;
    if (spent >= long_enough || length >= budget) return (evaluations() - first_evaluations) / spent;
  }
}

/// Copying a point to or from a GPU costs about as much as evaluating it where it is.
bool may_suit_a_gpu(const Problem& problem, const Search& search, double evaluations) {
  return !problem.callback && !problem.constrained() && (search.batch_size() > 0 || search.algorithm->looks_inside) &&
         search.time_limit >= least_seconds_for_a_gpu &&
         evaluations * static_cast<double>(problem.landscape.all_operations()) >= least_coordinates_timed;
}

}  // namespace

double gpu_advantage(const Problem& problem, const Search& search, std::size_t runs, const Hardware& cpu, int gpu) {
  const double evaluations = static_cast<double>(runs) * static_cast<double>(search.budget);
  if (!may_suit_a_gpu(problem, search, evaluations) || !has_gpu_driver()) return 0;
  // A CPU is as busy with one run as with many.
  if (evaluations / pace_of(problem, search, 1, cpu, glance_seconds) < least_seconds_for_a_gpu || gpu >= gpu_count())
    return 0;
  try {
    return pace_of(problem, search, runs, on_gpu(cpu, gpu), trial_seconds) /
           pace_of(problem, search, 1, cpu, trial_seconds);
  } catch (const DeviceError&) {
    return 0;
  }
}

Hardware resolve_for(const Problem& problem, const Search& search, const Hardware& wanted, const Trial& trial) {
  Hardware hardware = resolve(wanted);
  if (wanted.backend != "auto" || trial(problem, search, 1, hardware, 0) <= 1) return hardware;
  hardware.gpu.falls_back = true;
  return on_gpu(hardware, 0);
}

Hardware on_gpu(Hardware hardware, int gpu) {
  hardware.backend = "cuda";
  hardware.gpu.number = gpu;
  return hardware;
}

}  // namespace blastopt::detail
