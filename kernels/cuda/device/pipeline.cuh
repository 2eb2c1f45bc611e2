// The steps of a pipeline, taken by a team for its line.
#pragma once

#include "functions/vocabulary.hpp"
#include "kernels/cuda/device/base_functions.cuh"

namespace blastopt::detail::cuda {

/// As functions/vocabulary.hpp describes. In a packed line each lane has a point to itself. Otherwise all the lanes
/// share the coordinates of one.
template <class T>
class TeamSlots {
 public:
  using Lanes = Scalar<T>;

  /// The slots lie as the elements of a line do.
  BLASTOPT_DEVICE TeamSlots(T* slots, bool packed) : own_(packed ? slots + lane() : slots), packed_(packed) {}

  [[nodiscard]] BLASTOPT_DEVICE Lanes read(std::uint32_t slot) const { return own_[packed_ ? slot * strip : slot]; }
  BLASTOPT_DEVICE void write(std::uint32_t slot, Lanes x) const { own_[packed_ ? slot * strip : slot] = x.raw; }

  template <class Work>
  BLASTOPT_DEVICE void share(std::uint32_t count, const Work& work) const {
#pragma unroll 1
    for (std::uint32_t k = own_place(); k < count; k += sharers()) work(k);
    sync_team();
  }

  /// The lanes make a term each, and then every lane joins them all in turn.
  template <class Folding, class TermsAt>
  [[nodiscard]] BLASTOPT_DEVICE auto fold(std::uint32_t count, const TermsAt& terms_at) const {
    auto total = Folding::template identity<Lanes>();
#pragma unroll 1
    for (std::uint32_t first = 0; first < count; first += sharers())
      total = join_shared<Folding>(total, terms_at(::min(first + own_place(), count - 1)), count - first);
    return total;
  }

 private:
  [[nodiscard]] BLASTOPT_DEVICE std::uint32_t sharers() const { return packed_ ? 1 : lanes(); }
  [[nodiscard]] BLASTOPT_DEVICE std::uint32_t own_place() const { return packed_ ? 0 : lane(); }

  template <class Folding, class Totals>
  BLASTOPT_DEVICE Totals join_shared(Totals total, const Totals& own, std::uint32_t left) const {
    if (packed_) return Folding::join(total, own);
    const unsigned mask = team_mask();
#pragma unroll 1
    for (std::uint32_t place = 0; place < ::min(lanes(), left); ++place) {
      Totals other;
#pragma unroll
      for (std::size_t k = 0; k < Folding::folds; ++k)
        other.part[k] = __shfl_sync(mask, own.part[k].raw, place, lanes());
      total = Folding::join(total, other);
    }
    return total;
  }

  T* own_;
  bool packed_;
};

/// The line is in the first of the team's slots. Each lane gets its own point's value.
template <class T>
BLASTOPT_CALLED T run_pipeline(const Terrain<T>& terrain, T* room) {
  const PipelineView<T>& pipeline = terrain.pipeline;
  const TeamSlots<T> slots(room, terrain.layout.packed);
#pragma unroll 1
  for (const PipelineStep* step = pipeline.steps; step < pipeline.steps + pipeline.length; ++step) {
    const Operands<TeamSlots<T>> operands{slots, *step, pipeline.numbers + step->first_number};
    with_type_at(Vocabulary{}, step->kind, [&]<class Kind>(Kind) { take_step<Kind>(operands); });
  }
  return slots.read(pipeline.steps[pipeline.length - 1].to).raw;
}

}  // namespace blastopt::detail::cuda
