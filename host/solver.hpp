// One search with everything that it needs: what a front door makes.
#pragma once

#include "host/hardware.hpp"
#include "host/run.hpp"

namespace blastopt::detail {

class Solver {
 public:
  /// Refuses bad input before anything is evaluated.
  Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, Watch watch = {});

  /// If the objective throws, so does this, and the run still holds the best point so far.
  const Run& solve();

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Hardware& hardware() const { return hardware_; }
  [[nodiscard]] const Run& run() const { return *run_; }

 private:
  Problem problem_;
  Hardware hardware_;
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Run> run_;
};

/// The value of each row.
std::vector<double> evaluate(const Problem& problem, const Hardware& wanted, std::span<const double> rows);

}  // namespace blastopt::detail
