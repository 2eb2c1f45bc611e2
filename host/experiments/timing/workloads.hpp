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
};

/// Does its work once, and returns numbers that depend on all of it.
struct Timed {
  std::function<std::span<const double>()> call;
  double points;  ///< In one call.
};

/// Every kernel, then a run of every algorithm.
std::vector<std::string> task_names();

/// Roughly the coordinates that one batch of the case touches.
double size_of(const Case& subject);

/// The evaluator must outlive the result.
Timed prepare(const Case& subject, Evaluator& evaluator);

}  // namespace blastopt::detail
