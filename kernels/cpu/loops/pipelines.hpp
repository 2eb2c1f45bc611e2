// The steps of a pipeline, with one point in each lane at any dimension.
#pragma once

#include "functions/vocabulary.hpp"
#include "kernels/cpu/loops/transposition.hpp"

namespace blastopt::detail {

/// As functions/vocabulary.hpp describes.
template <Number V>
struct LaneSlots {
  using Lanes = V;

  typename V::Element* data;

  [[nodiscard]] BLASTOPT_INLINE V read(std::size_t slot) const { return V::load(data + slot * V::lanes); }
  BLASTOPT_INLINE void write(std::size_t slot, V x) const { x.store(data + slot * V::lanes); }

  BLASTOPT_INLINE void share(std::uint32_t count, const auto& work) const {
    for (std::uint32_t k = 0; k < count; ++k) work(k);
  }

  template <class Folding>
  [[nodiscard]] BLASTOPT_INLINE auto fold(std::uint32_t count, const auto& terms) const {
    auto total = Folding::template identity<V>();
    for (std::uint32_t k = 0; k < count; ++k) total = Folding::join(total, terms(k));
    return total;
  }
};

template <class Kind, class T>
BLASTOPT_KERNEL void take_step_in_lanes(const PipelineStep& step, const T* numbers, T* slots) {
  take_step<Kind>(Operands<LaneSlots<Lanes<T>>>{{slots}, step, numbers + step.first_number});
}

template <class T, class... Kinds>
BLASTOPT_INLINE void take_steps(TypeList<Kinds...> /*vocabulary*/, PipelineView<T> pipeline, T* slots) {
  constexpr void (*take[])(const PipelineStep&, const T*, T*) = {take_step_in_lanes<Kinds, T>...};
  for (const PipelineStep* step = pipeline.steps; step < pipeline.steps + pipeline.length; ++step)
    take[step->kind](*step, pipeline.numbers, slots);
}

/// As CpuKernels::run_pipeline.
template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void run_pipeline(const Layout& shape, const Tile<T>& points, Series<T> shift,
                                  const PipelineView<T>& pipeline, T* room, T* values) {
  const Layout layout = shape;
  const Tile<T> tile = points;
  const LaneSlots<V> slots{room};
  for (std::size_t first = 0; first < tile.points; first += V::lanes) {
    if (layout.packed || V::lanes == 1) {
      const Point<V> x = points_of<V>(layout, tile, shift, first);
      for (std::size_t d = 0; d < layout.dimension; ++d) slots.write(d, x[d]);
    } else {
      rows_to_lanes<T>({tile.data + first * tile.pitch, tile.pitch, tile.points - first}, layout.dimension, shift,
                       V::lanes, room);
    }
    take_steps(Vocabulary{}, pipeline, room);
    slots.read(pipeline.steps[pipeline.length - 1].to).store(values + first);
  }
}

}  // namespace blastopt::detail
