// Puts tables on the device to stay, in one allocation and one copy.
#pragma once

#include <functional>

#include "kernels/cuda/gpu.hpp"
#include "kernels/tables.hpp"

namespace blastopt::detail::cuda {

/// What is added must last until `deliver`, which copies it in that order and sets each `there`.
class Delivery {
 public:
  explicit Delivery(Gpu& gpu) : trip_(gpu) {}

  /// Null stands for no items.
  template <class Items, class Item>
  void add(const Items& items, const Item*& there) {
    const Cargo<Item> cargo = trip_.book<Item>(Way::up, items.size());
    loads_.emplace_back([this, cargo, &items, &there] { there = items.empty() ? nullptr : trip_.load(cargo, items); });
  }

  template <class T>
  void add(const StoredSeries<T>& series, Series<T>& there) {
    there = series.in(nullptr);
    add(series.numbers, there.data);
  }

  template <class T>
  void add(const Bytecode& bytecode, Formula<T>& there) {
    there = {nullptr, nullptr, static_cast<std::uint32_t>(bytecode.code.size()), bytecode.slots, bytecode.result};
    add(bytecode.code, there.code);
    add(bytecode.constants, there.constants);
  }

  void deliver(DeviceMemory& memory) {
    trip_.board(memory);
    for (const std::function<void()>& load : loads_) load();
    trip_.finish();
  }

 private:
  Trip trip_;
  std::vector<std::function<void()>> loads_;
};

/// One for each variable, never packed. An empty vector stands for zeros.
inline StoredSeries<double> plain_series(const std::vector<double>& numbers, std::size_t dimension) {
  return {Layout(dimension, /*pack=*/false), [&](std::size_t d) { return numbers.empty() ? 0 : numbers[d]; }};
}

}  // namespace blastopt::detail::cuda
