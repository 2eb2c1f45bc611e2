// A timing study: the same work on several machines.
#pragma once

#include "host/experiments/timing/workloads.hpp"

namespace blastopt::detail {

/// An empty list stands for its default.
struct StudySpec {
  std::vector<std::string> backends{};
  std::vector<std::size_t> threads{};
  std::vector<Precision> precisions{};
  std::vector<std::string> tasks{};
  std::vector<std::string> functions{};
  std::vector<std::size_t> dimensions{};
  std::vector<std::size_t> batches{};
  std::vector<std::size_t> runs{};  ///< Side by side, for whole runs.
  std::optional<std::size_t> generations{};
  std::size_t repeats = 5;
  std::optional<double> largest{};  ///< Cases of a greater size_of are left out.
  bool full = false;                ///< Whether a study that names no task, dimension or batch takes the whole grid.
  std::optional<std::uint64_t> instance{};  ///< Of the functions that have instances.
  std::string data_dir{};
};

/// Times are in seconds for one call.
struct Timing {
  std::string backend;
  Processor processor = Processor::cpu;
  std::size_t threads = 1;
  double median = 0;
  double least = 0;
  double most = 0;
  std::optional<DeviceCosts> device{};  ///< Medians, for one call.
};

struct Comparison {
  Case subject;
  double points = 0;  ///< In one call.
  std::vector<Timing> timings;

  /// Each is a speed-up, if its baseline was timed. The scalar baseline has one thread.
  [[nodiscard]] std::optional<double> over_scalar(const Timing& timing) const;
  [[nodiscard]] std::optional<double> over_best_cpu(const Timing& timing) const;
};

/// One for each series along an axis, the batch or the runs, that ran on both a GPU and a CPU. On that axis it has the
/// least from which the GPU always wins, or 0 if the GPU loses at the greatest.
std::vector<Case> gpu_crossovers(std::span<const Comparison> comparisons, std::size_t Case::*axis = &Case::batch);

class Study {
 public:
  /// Refuses bad input before anything is timed.
  explicit Study(StudySpec spec);

  [[nodiscard]] const std::vector<Case>& cases() const { return cases_; }
  [[nodiscard]] std::size_t left_out() const { return left_out_; }
  [[nodiscard]] const StudySpec& spec() const { return spec_; }

  /// Throws if the machines do not agree bit for bit. Gives up, with nothing, if `abandon` says so.
  [[nodiscard]] std::optional<Comparison> compare(const Case& subject, const std::function<bool()>& abandon) const;

 private:
  void fill_defaults();
  [[nodiscard]] std::vector<std::size_t> dimensions_of(const Function& function) const;
  [[nodiscard]] ProblemSpec problem_for(const Function& function, std::size_t dimension) const;
  void add_cases(const std::string& task, const Function& function);
  void add_case(const Case& subject);

  StudySpec spec_;
  bool states_dimensions_;
  std::vector<Hardware> machines_;
  std::vector<Case> cases_;
  std::size_t left_out_ = 0;
};

/// Throws unless each call gives the bits that the first does.
void require_agreement(std::span<const Timed> work, std::span<const Hardware> machines, const Case& subject);

}  // namespace blastopt::detail
