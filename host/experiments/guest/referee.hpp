// Stands between a guest and its problem, in the guest's own process. It counts and records as a run's driver does, but
// point by point, so that it makes no difference how the guest divides its points into batches.
#pragma once

#include "host/problem/prepared_function.hpp"
#include "host/run/summary.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

/// Thrown at a guest that asks for more than its run allows.
struct RunOver : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct RefereeRules {
  std::uint64_t budget = 0;
  std::optional<double> target{};
  std::optional<double> optimum{};  ///< The best value, if it is known.
  double seconds_between_signs = 1;
};

class Referee {
 public:
  /// Takes a line for the sweep: a sign of life, or at the end of the run its result.
  using Say = std::function<void(const std::string&)>;

  /// The function must outlive it.
  Referee(PreparedFunction& function, const RefereeRules& rules, Say say);

  /// As PreparedFunction::evaluate, but with constraints and integers as optimisers meet them. The call that ends the
  /// run returns as usual, unless the budget is too small for all of it.
  void evaluate(const StridedPoints& points, std::size_t count, const StridedValues& values);
  /// Ends the run, unless it has ended.
  void halt(Stop reason);

  [[nodiscard]] const PreparedFunction& function() const { return function_; }
  [[nodiscard]] bool is_over() const { return stop_ != Stop::running; }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }

  /// Fills in a summary from the result that a referee said.
  static void read_result(const Json& result, Summary& summary);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - started_).count(); }
  std::span<const double> values_of(const Group& slice);
  void count_point(const Group& slice, std::size_t place, double cost);
  [[nodiscard]] Json result();

  PreparedFunction& function_;
  const RefereeRules rules_;
  const Say say_;
  Evaluator evaluator_;
  std::optional<Screen> screen_;
  Evaluation::Room room_;
  Trace trace_;

  std::uint64_t evaluations_ = 0;
  Infeasibility at_best_{};   ///< It counts only if that point is infeasible.
  std::vector<double> best_;  ///< Empty until there is a finite value.
  double best_cost_ = infinity;
  std::vector<double> candidate_;
  Stop stop_ = Stop::running;
  Clock::time_point started_ = Clock::now();
  double last_sign_ = 0;
};

}  // namespace blastopt::detail
