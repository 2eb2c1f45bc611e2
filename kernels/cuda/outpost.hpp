// A GPU with a landscape on it: what all the work of one engine shares.
#pragma once

#include "kernels/cpu/kernels.hpp"
#include "kernels/cuda/delivery.hpp"

namespace blastopt::detail::cuda {

template <class T>
class Outpost {
 public:
  Outpost(const Landscape& problem, const GpuUse& use) : landscape(problem), layout(problem.dimension()), gpu(use) {}

  const Landscape& landscape;
  const Layout layout;
  Gpu gpu;

  /// It is sent on first use, so call this before a trip begins.
  const Terrain<T>& terrain() { return terrain_ ? *terrain_ : terrain_.emplace(send_terrain()); }

  /// Roughly, in coordinates made and evaluated.
  [[nodiscard]] std::size_t work_of_a_line() const { return work_of_a_line_; }

  /// Whether the blocks of a line are shared among teams, as Stage describes.
  [[nodiscard]] bool staged() const { return layout.blocks > 1; }

  /// How often the objective folds a line in that way.
  [[nodiscard]] std::size_t folds() const {
    if (landscape.pipeline) return 0;
    if (landscape.bytecode) return std::ranges::count_if(landscape.bytecode->code, &Instruction::body);
    return widest_instruction_set().f64.base_functions[landscape.base_function.value_or(0)].folds > 0 ? 1 : 0;
  }

  /// Blocks with as many of the wanted teams as fit beside a desk.
  Grid grid_for(std::size_t blocks, std::size_t wanted_teams, std::size_t desk_bytes) {
    const std::size_t team_bytes = terrain().team_room * sizeof(T);
    Grid grid(blocks, lanes_for(layout), wanted_teams, (most_shared_bytes - desk_bytes) / team_bytes);
    grid.shared_bytes = desk_bytes + grid.teams * team_bytes;
    return grid;
  }

 private:
  [[nodiscard]] std::size_t estimate_work() const {
    const std::size_t per_element = landscape.rotation.empty() ? 1 : 1 + layout.dimension / 16;
    // A formula makes a long line again for each fold, and a window whenever it jumps about in the line.
    std::size_t elements = layout.pitch;
    if (landscape.bytecode && layout.pitch > window_size) {
      for (const Instruction& step : landscape.bytecode->code) {
        if (step.body > 0) elements += layout.pitch;
        if (step.op == Op::variable) elements += window_size;
        if (step.op == Op::coordinate && step.place >= strip) elements += 2 * window_size * (layout.pitch / strip);
      }
    }
    return elements * per_element + landscape.operations() * layout.per_line / 2;
  }

  /// Its slots are in shared memory if that leaves a block room for two warps.
  void make_room_for(const Pipeline& pipeline, Terrain<T>& there) const {
    there.pipeline.length = static_cast<std::uint32_t>(pipeline.steps.size());
    const std::size_t elements = pipeline.slots * layout.per_line;
    const std::size_t lanes = lanes_for(layout);
    constexpr std::size_t beside_any_desk = most_shared_bytes - 4096;
    if ((there.team_room + elements) * sizeof(T) * (2 * warp_size / lanes) <= beside_any_desk) {
      there.team_room += static_cast<std::uint32_t>(elements);
    } else {
      there.spare_count = static_cast<std::uint32_t>(divide_up(elements, lanes));
    }
  }

  Terrain<T> send_terrain() {
    const auto window = static_cast<std::uint32_t>(smaller(layout.pitch, window_size) + strip);
    Terrain<T> there{
        .layout = layout,
        .scale = static_cast<T>(landscape.affine.scale),
        .offset = static_cast<T>(landscape.affine.offset),
        .maximize = landscape.maximize,
        .base_function = landscape.base_function ? static_cast<std::int32_t>(*landscape.base_function) : -1,
        .window = window,
        .team_room = landscape.rotation.empty() ? window : 2 * window};
    Tables<T> tables(layout, landscape);
    if (lanes_for(layout) == narrow_team) {
      for (StoredSeries<T>* series : {&tables.lower, &tables.upper, &tables.shift}) series->spell_out(layout);
    }
    Delivery delivery(gpu);
    delivery.add(tables.lower, there.box.lower);
    delivery.add(tables.upper, there.box.upper);
    delivery.add(tables.to_unit_box, there.to_unit_box);
    delivery.add(tables.shift, there.shift);
    delivery.add(tables.origin, there.origin);
    delivery.add(tables.rotation, there.rotation);
    if (landscape.bytecode) delivery.add(*landscape.bytecode, there.formula);
    there.spare_count = static_cast<std::uint32_t>(there.formula.spare_slots());
    if (landscape.pipeline) {
      make_room_for(*landscape.pipeline, there);
      delivery.add(landscape.pipeline->steps, there.pipeline.steps);
      delivery.add(tables.pipeline_numbers, there.pipeline.numbers);
    }
    StoredSeries<double> lower;
    StoredSeries<double> upper;
    if constexpr (std::is_same_v<T, float>) {
      delivery.add(lower = plain_series(landscape.lower, layout.dimension), there.stated_box.lower);
      delivery.add(upper = plain_series(landscape.upper, layout.dimension), there.stated_box.upper);
    }
    delivery.deliver(tables_);
    return there;
  }

  const std::size_t work_of_a_line_ = estimate_work();
  DeviceMemory tables_;
  std::optional<Terrain<T>> terrain_;
};

}  // namespace blastopt::detail::cuda
