// One search with everything that it needs: what a front door makes.
#pragma once

#include "host/problem/hardware.hpp"
#include "host/run/run.hpp"

namespace blastopt::detail {

class Solver {
 public:
  /// Refuses bad input before anything is evaluated. If the search names a checkpoint that exists, it resumes from it.
  Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, Watch watch = {});
  /// Resumes from what `state` returned.
  Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, std::string_view state);

  /// If the objective throws, so does this, and the run still holds the best point so far.
  const Run& solve();

  /// The next slice's points, a row each; none once the run is over.
  std::vector<double> next_points();
  /// Evaluates that slice.
  void step();

  /// Only while the run is `resumable`.
  [[nodiscard]] std::string state();

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Hardware& hardware() const { return hardware_; }
  [[nodiscard]] const Run& run() const { return *run_; }
  /// At the best point.
  [[nodiscard]] double violation() const {
    return run_->feasible() || !run_->has_best() ? 0 : evaluator_->violation(run_->best_point());
  }

 private:
  void set_up(SearchSpec spec, const Hardware& wanted, Watch watch, Archive* saved);
  void keep(Archive& archive);
  void save_checkpoint();

  Problem problem_;
  Hardware hardware_;
  std::unique_ptr<Evaluator> evaluator_;
  std::unique_ptr<Run> run_;
  std::string checkpoint_;
  double next_checkpoint_ = 0;  ///< In the run's seconds.
};

}  // namespace blastopt::detail
