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
  Series<T> lower, upper, to_unit_box, shift, origin;
  DeviceBuffer<T> series[5], rotation;

  Machine(const Landscape& landscape, std::size_t bytes) : layout(landscape.dimension()), affine(landscape.affine) {
    const Tables<T> tables(layout, landscape);
    DeviceBuffer<T>* next = series;
    const auto upload = [&](const StoredSeries<T>& table) { return table.in(queue.upload<T>(table.numbers, *next++)); };
    lower = upload(tables.lower);
    upper = upload(tables.upper);
    to_unit_box = upload(tables.to_unit_box);
    shift = upload(tables.shift);
    origin = upload(tables.origin);
    queue.upload<T>(tables.rotation, rotation);
    memory = bytes > 0 ? bytes : free_memory() / 2;
  }

  [[nodiscard]] Box<T> box() const { return {lower, upper}; }

  /// How many lines a launch can take, if each needs so many elements.
  [[nodiscard]] std::size_t lines_that_fit(std::size_t elements) const {
    return std::max<std::size_t>(1, memory / (elements * sizeof(T)));
  }
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
