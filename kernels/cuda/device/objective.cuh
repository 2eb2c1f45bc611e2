// From a line to its points' values, and from a recipe to its best point.
#pragma once

#include "kernels/cuda/device/base_functions.cuh"
#include "kernels/cuda/device/formula.cuh"
#include "kernels/cuda/device/line.cuh"
#include "kernels/cuda/device/pipeline.cuh"
#include "kernels/cuda/device/selection.cuh"

namespace blastopt::detail::cuda {

/// Each lane's point's value, unless this launch cannot come so far.
template <class T>
struct Value {
  T number = 0;
  bool known = false;
};

/// As Point, for a line of any length.
template <class T, class Form>
struct PointOfLine {
  Line<T, Form>& line;

  [[nodiscard]] BLASTOPT_DEVICE std::size_t size() const { return line.terrain().layout.dimension; }
  BLASTOPT_DEVICE Scalar<T> operator[](std::size_t d) const { return line.coordinate(d); }
};

template <class F, class T, class Form>
BLASTOPT_DEVICE Value<T> base_function_value(Line<T, Form>& line) {
  using V = Scalar<T>;
  const Terrain<T>& terrain = line.terrain();
  const Layout& layout = terrain.layout;
  if constexpr (F::folds > 0) {
    const auto terms_at = [&, shift = Form::series(terrain.shift)](std::uint32_t first) {
      const Window<T>& window = line.reach(first);
      const std::uint32_t at = first + lane();
      const auto shifted = [&](std::uint32_t element) { return V(window[element]) - shift[element]; };
      const V index = static_cast<std::int32_t>(coordinate_at<Form>(layout, at) + 1);
      const V next = F::neighbours > 0 ? shifted(at + (Form::packed(layout) ? strip : 1)) : V(0);
      return F::terms(Site<V>{shifted(at), next, index});
    };
    Terms<V, F::folds> total;
    if (!line.template fold<typename F::Folding>(layout.dimension - F::neighbours, terms_at, total)) return {};
    return {F::value(PointOfLine<T, Form>{line}, total).raw, true};
  } else if constexpr (F::any_dimension) {
    return {F::value(PointOfLine<T, Form>{line}).raw, true};
  } else if constexpr (Form::is_narrow) {
    return {};  // The other functions have few variables, and so packed lines.
  } else {
    return {F::value(Point<V>{line.window().elements + lane(), terrain.shift, layout.dimension, strip, 1, 1}).raw,
            true};
  }
}

template <class T, class Form>
BLASTOPT_CALLED Value<T> formula_value(Line<T, Form> line) {
  using V = Scalar<T>;
  const Terrain<T>& terrain = line.terrain();
  const Formula<T>& formula = terrain.formula;
  Registers<T> registers(formula, terrain.spare_slots + Teams::of_grid().own_thread() * terrain.spare_count);
  for (const Instruction* head = formula.code; head < formula.code + formula.length; head += 1 + head->body) {
    if (head->body == 0) {
      registers[head->out] = head->op == Op::variable ? line.coordinate(head->place).raw : registers.compute(*head);
      continue;
    }
    const auto terms_at = [&](std::uint32_t first) -> Terms<V> {
      T term = 0;
      for (const Instruction* step = head + 1; step <= head + head->body; ++step) {
        const std::uint32_t from = first + step->place * terrain.layout.per_line;
        if (step->op == Op::coordinate) {
          term = (line.element_from(from) - terrain.shift[from + lane()]).raw;
        } else if (step->op == Op::index) {
          term = static_cast<std::int32_t>(coordinate_at<Form>(terrain.layout, from + lane()) + 1);
        } else {
          term = registers.compute(*step);
        }
        registers[step->out] = term;
      }
      return {term};
    };
    Terms<V> total;
    if (!(head->op == Op::sum ? line.template fold<Folds<Sum>>(head->place, terms_at, total)
                              : line.template fold<Folds<Product>>(head->place, terms_at, total)))
      return {};
    registers[head->out] = total.part[0].raw;
  }
  return {registers.slot(formula.result), true};
}

template <class T, class Form>
BLASTOPT_CALLED Value<T> pipeline_value(Line<T, Form> line) {
  const Terrain<T>& terrain = line.terrain();
  T* slots = terrain.spare_count > 0 ? terrain.spare_slots + Teams::of_grid().own * lanes() * terrain.spare_count
                                     : line.window().elements + terrain.window;
#pragma unroll 1
  for (std::uint32_t first = 0; first < terrain.layout.length; first += Form::width()) {
    const Scalar<T> x = line.element_from(first);
    const std::uint32_t at = first + lane();
    if (at < terrain.layout.length) slots[at] = (x - terrain.shift[at]).raw;
  }
  sync_team();
  return {run_pipeline(terrain, slots), true};
}

template <class T, class Form>
BLASTOPT_DEVICE Value<T> built_in_value(Line<T, Form>& line) {
  const Terrain<T>& terrain = line.terrain();
  const Value<T> value = with_type_at(BaseFunctions{}, terrain.base_function,
                                      [&](auto function) { return base_function_value<decltype(function)>(line); });
  return {fma(Scalar<T>(value.number), terrain.scale, terrain.offset).raw, value.known};
}

/// A wide team has enough work to repay a call. Inlined, its loops would leave the kernel short of registers.
template <class T>
BLASTOPT_CALLED Value<T> built_in_value_apart(Line<T, Wide> line) {
  return built_in_value(line);
}

template <class T, class Form>
BLASTOPT_DEVICE Value<T> objective_value(Line<T, Form>& line) {
  line.rotate();
  if (line.terrain().base_function < 0)
    return line.terrain().pipeline.length > 0 ? pipeline_value(line) : formula_value(line);
  if constexpr (Form::is_narrow) {
    return built_in_value(line);
  } else {
    return built_in_value_apart(line);
  }
}

/// The teams of a block take its recipe's lines in turn. Each leaves its best point on the desk, which the block may
/// read after a barrier. value_of(line) gives a Value.
template <class Form, class T, class ValueOf>
BLASTOPT_DEVICE void evaluate(Desk<T>& desk, T* room, const ValueOf& value_of) {
  const Terrain<T>& terrain = desk.terrain;
  const Recipe<T>& recipe = desk.recipe;
  const Layout& layout = terrain.layout;
  const bool partial = !Form::is_narrow && terrain.stage.folds_blocks();
  Best best;
#pragma unroll 1
  for (std::uint32_t number = partial ? 0 : team(); number < recipe.lines; number += teams()) {
    Line<T, Form> line(number, room);
    if (!line.make()) continue;
    const Value<T> value = value_of(line);
    if (!value.known || partial || (!Form::packed(layout) && lane() > 0)) continue;
    const std::uint32_t point = number * layout.per_line + lane() - recipe.skipped;  // It wraps round if skipped.
    if (point >= recipe.count) continue;
    if (recipe.values != nullptr) recipe.values[point] = value.number;
    if (recipe.source == Source::array)
      terrain.given_values.set(recipe.first_line * layout.per_line + point, value.number);
    best.offer(point, cost_of(value.number, terrain.maximize));
  }
  if (Form::packed(layout)) best = best_of_team(best);
  if (lane() == 0) desk.bests[team()] = best;
}

}  // namespace blastopt::detail::cuda
