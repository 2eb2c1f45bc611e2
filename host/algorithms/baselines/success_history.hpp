// SHADE's memory of the F and CR that made better trials (Tanabe and Fukunaga, 2014).
#pragma once

#include "host/algorithms/baselines/evolution.hpp"

namespace blastopt::detail {

/// Standard normal variates, one after another from a key's table.
class NormalStream {
 public:
  NormalStream(const AlgebraKernels& kernels, Key key) : kernels_(kernels), key_(key) {}

  double next() {
    if (used_ % at_once == 0) kernels_.normals(key_, used_, at_once, drawn_.data());
    return drawn_[used_++ % at_once];
  }

 private:
  static constexpr std::size_t at_once = 128;

  const AlgebraKernels& kernels_;
  Key key_;
  std::size_t used_ = 0;
  std::array<double, at_once + strip> drawn_{};
};

class SuccessHistory {
 public:
  struct Entry {
    double f;
    double cr;
  };

  /// An entry that is written again keeps the share `inertia` of what it was: nothing in SHADE, and half in jSO.
  SuccessHistory(std::size_t size, Entry first, double inertia)
      : f_(size, first.f), cr_(size, first.cr), inertia_(inertia) {}

  /// Sets a mating's F and CR near those of one entry.
  void draw(Mating& mating, DrawnChoices& choices, NormalStream& normals) const {
    constexpr double spread = 0.1;
    const std::uint32_t entry = choices.below(static_cast<std::uint32_t>(f_.size()));
    double f = 0;
    while (!(f > 0)) {
      const double numerator = normals.next();
      f = f_[entry] + spread * numerator / normals.next();  // The ratio has Cauchy's distribution.
    }
    mating.f = std::min(f, 1.0);
    mating.cr = cr_[entry] == terminal ? 0 : std::clamp(cr_[entry] + spread * normals.next(), 0.0, 1.0);
  }

  /// Notes a mating whose trial lowered a cost.
  void note(const Mating& mating, double weight) { successes_.push_back({mating.f, mating.cr, weight}); }

  /// The next entry becomes the Lehmer means of the generation's successes, each with its weight.
  void end_generation() {
    double most = 0;
    for (const Success& success : successes_) most = std::max(most, success.weight);
    if (most > 0) {
      f_[next_] = inertia_ * f_[next_] + (1 - inertia_) * lehmer_mean(&Success::f, most);
      cr_[next_] = inertia_ * cr_[next_] + (1 - inertia_) * lehmer_mean(&Success::cr, most);
      next_ = (next_ + 1) % f_.size();
    }
    successes_.clear();
  }

  void serialize(Serializer& state) {
    state.sized_field("remembered f", f_);
    state.sized_field("remembered cr", cr_);
    state.field("next entry", next_);
    const auto is_a_share = [](double x) { return x >= 0 && x <= 1; };
    state.require(std::ranges::all_of(f_, is_a_share) && std::ranges::all_of(cr_, is_a_share) && next_ < f_.size(),
                  "memory");
  }

 private:
  struct Success {
    double f;
    double cr;
    double weight;
  };

  /// An entry whose successes all had a CR of 0 gives only that, until it is written again.
  static constexpr double terminal = 0;

  [[nodiscard]] double lehmer_mean(double Success::*parameter, double most_weight) const {
    double sum = 0;
    double squares = 0;
    for (const Success& success : successes_) {
      const double term = success.weight / most_weight * success.*parameter;
      sum += term;
      squares += term * success.*parameter;
    }
    return sum > 0 ? squares / sum : terminal;
  }

  std::vector<double> f_;
  std::vector<double> cr_;
  double inertia_;
  std::size_t next_ = 0;
  std::vector<Success> successes_;
};

}  // namespace blastopt::detail
