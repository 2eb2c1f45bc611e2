// One search with everything that it needs: what a front door makes.
#pragma once

#include "host/run/checkpoint.hpp"
#include "host/run/summary.hpp"

namespace blastopt::detail {

class Solver {
 public:
  /// Refuses bad input before anything is evaluated. If the search names a checkpoint that exists, it resumes from it.
  Solver(Problem problem, SearchSpec spec, Hardware wanted, Watch watch = {});
  /// Resumes from what `state` returned.
  Solver(Problem problem, SearchSpec spec, Hardware wanted, std::string_view state);

  /// Runs to the end, and writes the checkpoint and the trace. If the objective throws, or a file cannot be written
  /// (FileError), so does this, and the summary still has the best point so far.
  const Run& solve();

  /// The next slice's points, a row each; none once the run is over.
  std::vector<double> next_points();
  /// Evaluates that slice.
  void step();

  // Only while the run is `resumable`. A snapshot is quicker, but must not outlive the solver.
  [[nodiscard]] Serializer snapshot();
  [[nodiscard]] std::string state() { return snapshot().bytes(); }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Run& run() const { return *run_; }
  [[nodiscard]] Summary summary() const;
  /// For the user, if the run has just gone on from an older revision of its algorithm; otherwise empty.
  [[nodiscard]] const std::string& notice() const { return notice_; }

 private:
  void set_up(Watch watch, Serializer* saved);
  void restore(Serializer& saved);
  void serialize(Serializer& state);
  void save_checkpoint();
  void save_trace() const;

  Problem problem_;
  SearchSpec spec_;
  Hardware hardware_;
  std::unique_ptr<Evaluator> evaluator_;
  std::unique_ptr<Run> run_;
  Revisions revisions_{};
  std::string notice_;
  double next_checkpoint_ = 0;  ///< In the run's seconds.
};

}  // namespace blastopt::detail
