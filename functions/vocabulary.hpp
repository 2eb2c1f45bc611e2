// The kinds of step in a pipeline, and how one step is taken on any back end.
//
// A back end supplies `Slots`, which has the slots of one point in each of its lanes:
//   Lanes                       its number type;
//   read(slot), write(slot, x);
//   share(count, work)          calls work(k) for each k below the count, in any order, and returns when all are done;
//   fold<Folding>(count, terms) joins terms(k) in the order of k, so that every back end gets the same bits.
#pragma once

#include "functions/base_functions.hpp"
#include "functions/ingredients.hpp"
#include "functions/pipeline.hpp"
#include "functions/transforms.hpp"

namespace blastopt::detail {

using Vocabulary = TypeList<Shift, Scale, Rotate, Add, Permute, Oscillate, Sphere, Rastrigin, ScalePositive, Power,
                            Skew, Staircase, FoldBack, GaussianPeaks, InverseDistanceWeight, GaussianWeight, FadeLesser,
                            Blend, Total, Minimum, BoxPenalty, Ripples, Rosenbrock, Ackley, Griewank, Schwefel,
                            Zakharov, Weierstrass<12>, Weierstrass<21>, Katsuura, Schaffer7, ExpandedSchaffer6,
                            GriewankRosenbrock<false>, GriewankRosenbrock<true>, LevyMontalvo, HappyCat, HgBat>;

/// A step's view of the slots. To a base function it is the point.
template <class Slots>
struct Operands {
  using Lanes = typename Slots::Lanes;

  Slots slots;
  PipelineStep step;
  const typename Lanes::Element* numbers;  ///< The step's own.

  [[nodiscard]] BLASTOPT_INLINE std::uint32_t size() const { return step.inputs; }
  [[nodiscard]] BLASTOPT_INLINE std::uint32_t outputs() const { return step.outputs; }
  [[nodiscard]] BLASTOPT_INLINE std::uint32_t number_count() const { return step.numbers; }

  BLASTOPT_INLINE Lanes operator[](std::uint32_t k) const { return slots.read(step.from + k); }
  [[nodiscard]] BLASTOPT_INLINE Lanes second(std::uint32_t k) const { return slots.read(step.second + k); }
  BLASTOPT_INLINE void write(std::uint32_t k, Lanes x) const { slots.write(step.to + k, x); }

  BLASTOPT_INLINE void share(std::uint32_t count, const auto& work) const { slots.share(count, work); }
  BLASTOPT_INLINE void write_each(const auto& output) const {
    share(step.outputs, [&](std::uint32_t k) { write(k, output(k)); });
  }
  template <class Folding>
  [[nodiscard]] BLASTOPT_INLINE auto fold(std::uint32_t count, const auto& terms) const {
    return slots.template fold<Folding>(count, terms);
  }
};

template <class Kind, class Slots, Number V = typename Slots::Lanes>
BLASTOPT_INLINE void take_step(const Operands<Slots>& x) {
  if constexpr (requires { Kind::folds; }) {
    const auto total = x.template fold<typename Kind::Folding>(x.size() - Kind::neighbours, [&](std::uint32_t k) {
      return Kind::terms(Site<V>{x[k], x[k + Kind::neighbours], static_cast<std::int32_t>(k + 1)});
    });
    x.write_each([&](std::uint32_t /*only*/) { return Kind::value(x, total); });
  } else if constexpr (requires(V v) { Kind::of(v, v); }) {
    x.write_each([&](std::uint32_t k) { return Kind::of(x[k], V(x.numbers[k])); });
  } else {
    Kind::apply(x);
  }
}

}  // namespace blastopt::detail
