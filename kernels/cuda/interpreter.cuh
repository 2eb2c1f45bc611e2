// Runs bytecode on the device: a launch for each fold, and one for each stretch of instructions between them.
#pragma once

#include "kernels/cuda/machine.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {

template <class T>
struct Registers {
  const T* constants;
  T* slots;
  std::size_t points;

  [[nodiscard]] BLASTOPT_INLINE T& slot(Operand operand, std::size_t point) const {
    return slots[operand.number * points + point];
  }
  [[nodiscard]] BLASTOPT_INLINE T read(Operand operand, std::size_t point, const T* temporaries) const {
    if (operand.kind == Operand::constant) return constants[operand.number];
    return operand.kind == Operand::slot ? slot(operand, point) : temporaries[operand.number];
  }
  [[nodiscard]] BLASTOPT_INLINE T compute(const Instruction& step, std::size_t point, const T* temporaries) const {
    return arithmetic(step.op, read(step.in[0], point, temporaries), read(step.in[1], point, temporaries),
                      read(step.in[2], point, temporaries));
  }
};

template <class T>
struct RunOnPoints {
  Layout layout;
  Tile<T> tile;
  Series<T> shift;
  const Instruction* code;
  std::size_t count;
  Registers<T> registers;

  BLASTOPT_INLINE void operator()(std::size_t point) const {
    const T unused = 0;
    for (const Instruction* step = code; step < code + count; ++step) {
      registers.slot(step->out, point) = step->op == Op::variable
                                             ? points_of<Scalar<T>>(layout, tile, shift, point)[step->place].raw
                                             : registers.compute(*step, point, &unused);
    }
  }
};

template <class Join, class T>
struct BodyStripe {
  using V = Scalar<T>;
  Layout layout;
  const T* lines;
  Series<T> shift;
  const Instruction* head;
  Registers<T> registers;

  struct Source {
    const BodyStripe& stripe;
    std::size_t line;

    template <class Load>
    [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t first, V /*index*/, const Load& /*load*/) const {
      const Layout& layout = stripe.layout;
      const std::size_t point = line * layout.per_line + layout.lane_of(first);
      T temporaries[most_temporaries];
      T term = 0;
      for (const Instruction* step = stripe.head + 1; step <= stripe.head + stripe.head->body; ++step) {
        const std::size_t at = first + step->place * layout.per_line;
        if (step->op == Op::coordinate) {
          term = stripe.lines[line * layout.pitch + at] - stripe.shift[at];
        } else {
          term = step->op == Op::index ? layout.template indices<V>(at).raw
                                       : stripe.registers.compute(*step, point, temporaries);
        }
        temporaries[step->out.number] = term;
      }
      return {term};
    }
  };

  BLASTOPT_INLINE Terms<V> operator()(std::size_t line, std::size_t first) const {
    return Stripes<V>(layout, first, head->place).template fold<Folds<Join>>(Source{*this, line});
  }
};

template <class T>
class Interpreter {
 public:
  Interpreter(Machine<T>& machine, const Bytecode& bytecode) : machine_(machine), bytecode_(bytecode) {
    machine.queue.template upload<Instruction>(bytecode.code, code_);
    machine.queue.template upload<T>(std::vector<T>(bytecode.constants.begin(), bytecode.constants.end()), constants_);
  }

  void run(const Tile<T>& tile, T* values) {
    const Registers<T> registers{constants_.data(), slots_.at_least(bytecode_.slots * tile.points), tile.points};
    const std::vector<Instruction>& code = bytecode_.code;
    for (std::size_t at = 0; at < code.size();) {
      std::size_t end = at;
      while (end < code.size() && code[end].body == 0) ++end;
      if (end > at) {
        machine_.queue.launch(
            tile.points, RunOnPoints<T>{machine_.layout, tile, machine_.shift, code_.data() + at, end - at, registers});
      }
      if (end == code.size()) break;
      const T* totals = code[end].op == Op::sum ? fold<Sum>(end, tile, registers) : fold<Product>(end, tile, registers);
      machine_.queue.launch(tile.points, Copy<T>{totals, registers.slots + code[end].out.number * tile.points});
      at = end + 1 + code[end].body;
    }
    machine_.queue.launch(tile.points, Copy<T>{registers.slots + bytecode_.result * tile.points, values});
  }

 private:
  template <class Join>
  const T* fold(std::size_t head, const Tile<T>& tile, const Registers<T>& registers) {
    return machine_.folder.template fold<Folds<Join>>(
        machine_.layout.lines_for(tile.points),
        BodyStripe<Join, T>{machine_.layout, tile.data, machine_.shift, code_.data() + head, registers});
  }

  Machine<T>& machine_;
  const Bytecode& bytecode_;
  DeviceBuffer<Instruction> code_;
  DeviceBuffer<T> constants_, slots_;
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
