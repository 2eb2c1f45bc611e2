// A descent along constraints, by sequential quadratic programming (Nocedal and Wright, "Numerical Optimization", 18).
//
// Each trial is first repaired, so the objective sees only feasible points, and its own cost judges them. Constraints
// that come with the objective cannot be asked beforehand; those may be broken on the way, and count by an exact
// penalty. Steps are in box widths, and lists run over the continuous variables.
#pragma once

#include "host/algorithms/local/feasible_differences.hpp"
#include "host/algorithms/local/quadratic_model.hpp"

namespace blastopt::detail {

class Sqp {
 public:
  /// Whether the problem has constraints of its own, and is small enough.
  static bool suits(const Context& context);

  /// No variable moves by more than about `reach` in the first trial.
  Sqp(Context& context, std::vector<double> from, double reach);

  /// While it is not over.
  void ask(Batch& batch);
  void tell(std::span<const double> costs);

  [[nodiscard]] const Candidate& best() const { return best_; }
  [[nodiscard]] std::size_t points_asked() const {
    return stage_ == Stage::differencing ? differences_.points_asked() : 1;
  }

  // As for a QuasiNewton.
  [[nodiscard]] bool over() const { return stage_ >= Stage::converged; }
  [[nodiscard]] bool converged() const { return stage_ == Stage::converged; }
  [[nodiscard]] bool cannot_reach(double cost, double patience) const;

  void serialize(Serializer& state);

 private:
  enum class Stage : std::uint8_t { starting, differencing, searching, converged, rough };
  static constexpr std::array<std::string_view, 5> stage_names = {"starting", "differencing", "searching", "converged",
                                                                  "rough"};

  /// The slopes here, for steps in box widths.
  struct Linearisation {
    std::vector<double> gradient;
    std::vector<double> rows;

    [[nodiscard]] std::span<const double> row(std::size_t k) const { return Rows{rows, gradient.size()}[k]; }
    [[nodiscard]] std::vector<double> of_lagrangian(std::span<const double> multipliers) const;
  };

  [[nodiscard]] Feasibility& feasibility() const { return context_->screen->feasibility(); }
  [[nodiscard]] Constraints& constraints() const { return feasibility().constraints(); }
  [[nodiscard]] const std::vector<std::size_t>& variables() const { return feasibility().continuous(); }
  [[nodiscard]] bool is_feasible(const Sample& sample) const { return constraints().violation_of(sample.values) == 0; }
  [[nodiscard]] bool is_usable(const Sample& sample) const;
  [[nodiscard]] double merit_of(const Sample& sample) const;

  [[nodiscard]] Linearisation linearise() const;
  void reset_model(const Linearisation& slopes);
  [[nodiscard]] double margin_of(std::size_t row) const;
  [[nodiscard]] std::optional<Polyhedron::Nearest> solve_model(const Linearisation& slopes,
                                                               std::span<const double> values) const;
  [[nodiscard]] double least_real_gain() const;
  [[nodiscard]] std::vector<double> trial_point() const;

  void take_differences();
  void choose_direction(const Linearisation& slopes);
  void take_trial(Sample trial);
  bool correct_for_curvature(const Sample& trial);
  void stall();

  Context* context_;
  double reach_;
  FeasibleDifferences differences_;
  QuadraticModel model_;
  VouchedPoints trial_{/*are_differences=*/false};

  Stage stage_ = Stage::starting;
  Candidate best_;
  Sample here_;
  std::vector<double> multipliers_;
  std::vector<double> penalties_;   ///< Of each row. Only those that come with the objective have one.
  std::vector<double> lagrangian_;  ///< Its slopes here, with those multipliers.
  std::vector<double> direction_;   ///< The model's step. Once it is taken, the step as it was.
  std::vector<double> bend_;        ///< A trial adds this, times the square of its length. It may be empty.
  double length_ = 1;               ///< Of the next trial, in the model's steps.
  double promise_ = infinity;       ///< The fall of the merit along the whole step, if all were linear.
  double recent_gain_ = 0;          ///< The gains of its steps, each faded by those after it.
  bool out_of_reach_ = false;       ///< Whether even then a constraint would still be broken.
  std::uint64_t steps_ = 0;
  std::uint32_t trials_ = 0;  ///< Along this direction.
  std::uint32_t stalls_ = 0;
  std::uint32_t crawls_ = 0;
};

}  // namespace blastopt::detail
