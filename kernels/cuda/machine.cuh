// What a device engine shares with its swarms.
#pragma once

#include "kernels/cuda/folding.cuh"
#include "kernels/tables.hpp"

namespace blastopt::detail::BLASTOPT_DEVICE {

template <class T>
struct Machine {
  Layout layout;
  Affine affine;
  std::size_t memory;  ///< Bytes for the buffers of one launch.
  Queue queue;
  Folder<T> folder{queue, layout};
  DeviceBuffer<T> lower, upper, to_unit_box, index, shift, origin, rotation;

  Machine(const Landscape& landscape, std::size_t bytes) : layout(landscape.dimension()), affine(landscape.affine) {
    const Tables<T> tables(layout, landscape);
    queue.upload<T>(tables.lower, lower);
    queue.upload<T>(tables.upper, upper);
    queue.upload<T>(tables.to_unit_box, to_unit_box);
    queue.upload<T>(tables.index, index);
    queue.upload<T>(tables.shift, shift);
    queue.upload<T>(tables.origin, origin);
    queue.upload<T>(tables.rotation, rotation);
    memory = bytes > 0 ? bytes : free_memory() / 2;
  }

  [[nodiscard]] Box<T> box() const { return {lower.data(), upper.data()}; }

  /// How many lines a launch can take, if each needs so many elements.
  [[nodiscard]] std::size_t lines_that_fit(std::size_t elements) const {
    return std::max<std::size_t>(1, memory / (elements * sizeof(T)));
  }
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
