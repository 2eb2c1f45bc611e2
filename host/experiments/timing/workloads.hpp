// The pieces of work that a timing study times.
#pragma once

#include "host/problem/evaluator.hpp"

namespace blastopt::detail {

struct Case {
  std::string task;  ///< A kernel, or `run-` and an algorithm.
  std::string function;
  std::size_t dimension = 0;
  std::size_t batch = 0;
  Precision precision = Precision::f64;
  // These two are for whole runs.
  std::size_t runs = 1;  ///< Side by side.
  std::size_t generations = 1;
};

/// Does its work once, and returns numbers that depend on all of it.
struct Timed {
  std::function<std::span<const double>()> call;
  double points;  ///< In one call.
};

/// Every kernel, then a run of every algorithm.
std::vector<std::string> task_names();

/// Roughly the coordinates that one batch of the case touches, in all its runs.
double size_of(const Case& subject);

inline bool is_whole_run(std::string_view task) { return task.starts_with("run-"); }

/// The evaluator is that of the problem on that hardware. It and the problem must outlive the result.
Timed prepare(const Case& subject, const Problem& problem, const Hardware& hardware, Evaluator& evaluator);

}  // namespace blastopt::detail
