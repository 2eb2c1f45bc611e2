// A descent into the nearest minimum: by quasi-Newton steps while the objective is smooth, and from there by CMA-ES.
// With constraints those steps are SQP's, and with integer variables a descent over whole values comes in between.
#pragma once

#include "host/algorithms/cmaes/descent.hpp"
#include "host/algorithms/integers/whole_descent.hpp"
#include "host/algorithms/local/quasi_newton.hpp"
#include "host/algorithms/local/sqp.hpp"

namespace blastopt::detail {

/// The first step from a point that the user gave, in box widths. It may be nearly right.
inline constexpr double step_from_a_start = 0.01;

class LocalDescent {
 public:
  /// The launch's sigma is also the length of the first quasi-Newton step.
  LocalDescent(Context& context, Launch launch, Batching batching = {});
  /// By CMA-ES from the start, which sees through ripples.
  LocalDescent(Context& context, Descent cmaes) : context_(&context), cmaes_(std::move(cmaes)) {}

  /// Whether the quasi-Newton steps can find a minimum by themselves. They do not move an integer, and only SQP's
  /// follow a constraint.
  static bool ends_by_derivatives(const Context& context);

  /// Adds to the batch. Returns false, with nothing changed, if the run is ending.
  bool ask(Batch& batch);
  [[nodiscard]] std::size_t points_asked() const;
  void tell(std::span<const double> costs);

  /// Saves a descent, or restores it in place of any other. It also takes what Descent::serialize has saved.
  static void serialize(Serializer& state, Context& context, std::optional<LocalDescent>& descent,
                        Batching batching = {});

  /// In the box, but not yet repaired to meet constraints.
  [[nodiscard]] const Candidate& best() const;
  /// Replaces a worse candidate by its best point, repaired.
  void improve(Candidate& candidate) const;
  [[nodiscard]] bool moves_integers() const { return whole_.has_value(); }
  /// Empty until it has handed over.
  [[nodiscard]] std::optional<Descent>& cmaes() { return cmaes_; }
  [[nodiscard]] const std::optional<Descent>& cmaes() const { return cmaes_; }
  [[nodiscard]] const std::optional<QuasiNewton>& newton() const { return newton_; }

  // As for a Descent.
  [[nodiscard]] bool converged() const;
  [[nodiscard]] bool polished() const;
  [[nodiscard]] bool stuck() const { return cmaes_ && cmaes_->stuck(); }
  [[nodiscard]] bool cannot_reach(double cost, double patience) const;
  [[nodiscard]] bool over() const { return converged() || stuck(); }

 private:
  LocalDescent(Context& context, std::size_t width) : context_(&context), width_(width) {}

  /// Calls `use` with the descent that it has, unless that is CMA-ES.
  template <class Self, class Use>
  static std::invoke_result_t<Use, Sqp&> with_steps(Self& self, const Use& use) {
    return self.sqp_ ? use(*self.sqp_) : self.whole_ ? use(*self.whole_) : use(*self.newton_);
  }
  void hand_over(Candidate from);
  void leave_plateau();

  Context* context_;
  double first_step_ = 0;  ///< 0 if it was CMA-ES from the start.
  std::size_t width_ = 1;
  // It has one of these at a time.
  std::optional<QuasiNewton> newton_;
  std::optional<Sqp> sqp_;
  std::optional<WholeDescent> whole_;
  std::optional<Descent> cmaes_;
};

}  // namespace blastopt::detail
