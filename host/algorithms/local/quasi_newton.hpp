// A descent by L-BFGS on finite differences, along lines that bend at the bounds. Lengths are in box widths, and lists
// run over the free variables.
#pragma once

#include "host/algorithms/local/differences.hpp"
#include "host/algorithms/local/inverse_hessian.hpp"
#include "host/algorithms/local/line_search.hpp"

namespace blastopt::detail {

/// Refuses a descent that would not fit.
void require_memory_for_quasi_newton(const Context& context);

/// How a descent's points are evaluated.
struct Batching {
  std::size_t width = 1;  ///< The points that can be evaluated at once. A line search tries as many.
  bool shared = false;    ///< Whether its batches hold the points of others too.
};

class QuasiNewton {
 public:
  /// It evaluates the point first, unless it has a finite cost. No variable moves by more than `reach` in the first
  /// trial, and later ones grow with their success.
  QuasiNewton(Context& context, Candidate from, double reach, Batching batching);

  /// While it is not over.
  void ask(Batch& batch);
  void tell(std::span<const double> costs);

  /// In the box, but not yet repaired to meet constraints.
  [[nodiscard]] const Candidate& best() const { return here_; }
  [[nodiscard]] std::size_t points_asked() const {
    return stage_ == Stage::differencing ? differences_.points_asked() : lengths_.size();
  }
  /// The largest along any variable, as last measured; 0 before that.
  [[nodiscard]] double curvature() const;

  [[nodiscard]] bool over() const { return stage_ >= Stage::converged; }
  /// Whether it ended at the minimum of a smooth function, as nearly as rounding allows.
  [[nodiscard]] bool converged() const { return stage_ == Stage::converged; }
  /// Whether its model puts a minimum within `distance`, and at most `gain` lower.
  [[nodiscard]] bool is_within(double distance, double gain) const;
  /// Whether it lies above `cost` by more than `patience` times what it has lately gained and expects to.
  [[nodiscard]] bool cannot_reach(double cost, double patience) const;

  void serialize(Serializer& state);

 private:
  enum class Stage : std::uint8_t { starting, differencing, searching, converged, rough };
  static constexpr std::array<std::string_view, 5> stage_names = {"starting", "differencing", "searching", "converged",
                                                                  "rough"};

  [[nodiscard]] std::vector<double> point_at(double length) const;
  [[nodiscard]] bool is_held(std::size_t k, double move) const;
  void take_differences(std::span<const double> costs);
  [[nodiscard]] double choose_direction();
  void take_trials(std::span<const double> costs);
  void step_to(double length, double cost);
  [[nodiscard]] bool wants_central_differences() const;
  [[nodiscard]] double roughness_in_units() const;
  void stall();

  Context* context_;
  std::size_t width_;
  Candidate here_;
  double reach_;
  Differences differences_;
  InverseHessian inverse_hessian_;
  LineSearch line_;

  Stage stage_;
  bool central_ = true;       ///< Whether the differences here are.
  std::uint32_t stalls_ = 0;  ///< How often a line has gained nothing to speak of. After the first, all are central.
  std::uint32_t kinks_ = 0;   ///< How many central differences in a row have been too rough to show a curvature.
  std::uint64_t steps_ = 0;
  std::vector<double> direction_;  ///< Newton's step. Once it is taken, the step as it was.
  double length_ = 0;              ///< Of the next trial, in Newton's steps.
  double expected_gain_ = infinity;
  /// What Newton's step along each variable alone would gain, in all, or the lowest difference if that gains more.
  double gain_by_axes_ = infinity;
  double recent_gain_ = 0;       ///< The gains of its steps, each faded by those after it.
  std::vector<double> lengths_;  ///< Of the trials that await their costs.
  std::vector<double> trials_;
};

}  // namespace blastopt::detail
