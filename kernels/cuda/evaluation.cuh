// Any base function as device kernels.
#pragma once

#include "kernels/cuda/machine.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {

template <class F, class T>
struct BaseFunctionStripe {
  Layout layout;
  const T* lines;
  Frame<T> frame;

  BLASTOPT_INLINE auto operator()(std::size_t line, std::size_t first) const {
    const BaseFunctionTerms<F, Scalar<T>> source{lines + line * layout.pitch, frame.shift, layout.per_line};
    return Stripes<Scalar<T>>(layout, first, layout.dimension - F::neighbours).template fold<F>(source);
  }
};

template <class F, class T>
struct Finish {
  Layout layout;
  Tile<T> tile;
  Frame<T> frame;
  const T* totals;
  T* values;

  BLASTOPT_INLINE void operator()(std::size_t slot) const {
    value_of<F, Scalar<T>>(layout, tile, frame, totals, slot).store(values + slot);
  }
};

template <class F, class T>
void evaluate_base_function(Machine<T>& machine, const Tile<T>& tile, T* values) {
  const Layout& layout = machine.layout;
  const Frame<T> frame{machine.shift, machine.affine};
  const T* totals = nullptr;
  if constexpr (F::folds > 0) {
    totals = machine.folder.template fold<typename F::Folding>(layout.lines_for(tile.points),
                                                               BaseFunctionStripe<F, T>{layout, tile.data, frame});
  }
  machine.queue.launch(tile.points, Finish<F, T>{layout, tile, frame, totals, values});
}

template <class T>
using BaseFunctionLauncher = void (*)(Machine<T>&, const Tile<T>&, T* values);

/// Takes a place in BaseFunctions.
template <class T>
BaseFunctionLauncher<T> launcher_of(std::size_t base_function);

}  // namespace blastopt::detail::BLASTOPT_DEVICE
