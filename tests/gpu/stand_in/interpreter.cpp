#include "tests/gpu/stand_in/interpreter.hpp"

#include <cstring>

namespace stand_in {
namespace {

using Warp = Interpreter::Warp;

template <class Use>
void for_lanes(Lanes lanes, const Use& use) {
  for (; lanes != 0; lanes &= lanes - 1) use(static_cast<unsigned>(std::countr_zero(lanes)));
}

template <class Test>
Lanes lanes_where(Lanes lanes, const Test& test) {
  Lanes found = 0;
  for_lanes(lanes, [&](unsigned lane) { found |= test(lane) ? 1U << lane : 0; });
  return found;
}

/// Copies 1, 2, 4 or 8 bytes, much faster than a copy of any size would.
void copy_number(void* to, const void* from, std::size_t size) {
  switch (size) {
    case 8:
      std::memcpy(to, from, 8);
      break;
    case 4:
      std::memcpy(to, from, 4);
      break;
    default:
      std::memcpy(to, from, size);
  }
}

class Block {
 public:
  Block(const Program& program, Launch& launch, std::span<Warp> warps, GlobalMemory& memory, Timeline& timeline)
      : program_(program),
        launch_(launch),
        warps_(warps),
        global_(memory),
        timeline_(timeline),
        shared_(launch.shared_bytes, true) {}

  std::uint64_t instructions = 0;

  void run(unsigned x, unsigned y) {
    timeline_.begin_block();
    shared_.spoil();
    for (Warp& warp : warps_) start(warp, x, y);
    do {
      for (Warp& warp : warps_) {
        while (warp.alive != warp.waiting) run_earliest(warp);
      }
    } while (pass_barrier());
  }

 private:
  using Kind = Instruction::Kind;

  void start(Warp& warp, unsigned x, unsigned y) const {
    warp.alive = warp.waiting = 0;
    warp.places.fill(launch_.kernel->start);
    const auto [width, height] = launch_.threads;
    for (unsigned lane = 0, thread = warp.number * warp_size; lane < warp_size && thread < width * height;
         ++lane, ++thread) {
      const std::array<unsigned, special_registers.size()> values = {
          lane, thread % width, thread / width, width, height, x, y, launch_.blocks[0], launch_.blocks[1]};
      for (std::size_t k = 0; k < values.size(); ++k) warp.registers[k][lane] = values.at(k);
      warp.alive |= 1U << lane;
    }
  }

  /// Once nothing else can run. Returns false if all threads have ended.
  bool pass_barrier() {
    std::uint32_t barrier = Instruction::none;
    for (Warp& warp : warps_) {
      for_lanes(std::exchange(warp.waiting, 0), [&](unsigned lane) {
        const std::uint32_t place = warp.places[lane]++;
        if (program_.code[place].kind != Kind::barrier || (barrier != Instruction::none && barrier != place))
          throw Fault("threads wait for one another at different places");
        barrier = place;
      });
    }
    timeline_.barrier();
    return barrier != Instruction::none;
  }

  /// Runs the lanes that are furthest behind, until they part, wait, or catch up with others.
  void run_earliest(Warp& warp) {
    const Lanes ready = warp.alive & ~warp.waiting;
    const auto earliest = [&](Lanes lanes) {
      std::uint32_t least = Instruction::none;
      for_lanes(lanes, [&](unsigned lane) { least = std::min(least, warp.places[lane]); });
      return least;
    };
    std::uint32_t place = earliest(ready);
    const Lanes group = lanes_where(ready, [&](unsigned lane) { return warp.places[lane] == place; });
    const auto move = [&](Lanes lanes, std::uint32_t to) {
      for_lanes(lanes, [&](unsigned lane) { warp.places[lane] = to; });
    };
    const int size = std::popcount(group);
    for (const std::uint32_t others = earliest(ready & ~group); place < others;) {
      const Instruction& instruction = program_.code[place];
      instructions += size;
      const Lanes lanes = instruction.guard == Instruction::none ? group : lanes_where(group, [&](unsigned lane) {
        return ((warp.registers[instruction.guard][lane] & 1) != 0) != instruction.guard_negated;
      });
      ++place;
      if (instruction.kind == Kind::compute) {
        instruction.compute(instruction, warp.registers.data(), lanes);
      } else if (instruction.kind == Kind::load || instruction.kind == Kind::store) {
        access(warp, instruction, lanes);
      } else if (instruction.kind == Kind::branch && lanes == group) {
        place = instruction.number;
      } else if (lanes != 0) {
        move(group & ~lanes, place);
        move(lanes, instruction.kind == Kind::branch ? instruction.number : place - 1);
        return transfer(warp, instruction, place - 1, lanes);
      }
    }
    move(group, place);
  }

  void transfer(Warp& warp, const Instruction& instruction, std::uint32_t place, Lanes lanes) {
    if (instruction.kind == Kind::call) {
      const Call& call = program_.calls[instruction.number];
      const Function& callee = program_.functions[call.function];
      if (callee.caller == 0) throw Fault("the function " + callee.name + " is not defined");
      for_lanes(lanes, [&](unsigned lane) {
        copy_slots(warp, lane, call.arguments, callee.parameters);
        warp.registers[callee.caller][lane] = place;
        warp.places[lane] = callee.start;
      });
    } else if (instruction.kind == Kind::leave) {
      leave(warp, program_.functions[instruction.number], lanes);
    } else if (instruction.kind != Kind::branch) {
      warp.waiting |= lanes;
      if (instruction.kind != Kind::barrier) meet(warp, instruction, place);
    }
  }

  void leave(Warp& warp, const Function& function, Lanes lanes) {
    if (function.is_kernel) {
      warp.alive &= ~lanes;
      return;
    }
    for_lanes(lanes, [&](unsigned lane) {
      const std::uint64_t call = warp.registers[function.caller][lane];
      copy_slots(warp, lane, function.results, program_.calls[program_.code[call].number].results);
      warp.places[lane] = call + 1;
    });
  }

  std::span<std::byte> local_of(Warp& warp, unsigned lane) const {
    return std::span(warp.local).subspan(lane * program_.local_bytes, program_.local_bytes);
  }

  void copy_slots(Warp& warp, unsigned lane, const std::vector<Slot>& from, const std::vector<Slot>& to) const {
    std::byte* local = local_of(warp, lane).data();
    for (std::size_t k = 0; k < to.size(); ++k)
      copy_number(local + to[k].offset, local + from.at(k).offset, to[k].size);
  }

  /// Lets go each set of lanes that has gathered at this shuffle or barrier of a warp.
  void meet(Warp& warp, const Instruction& instruction, std::uint32_t place) {
    const Row& masks = warp.registers[instruction.operands[instruction.kind == Kind::shuffle ? 4 : 0]];
    const Lanes here = lanes_where(warp.waiting, [&](unsigned lane) { return warp.places[lane] == place; });
    for (Lanes left = here; left != 0;) {
      const auto wanted = static_cast<Lanes>(masks[std::countr_zero(left)]);
      if ((wanted >> std::countr_zero(left) & 1) == 0) throw Fault("a lane is not in its own mask");
      left &= ~wanted;
      if ((wanted & ~here) != 0) continue;
      if (instruction.kind == Kind::shuffle) {
        shuffle(warp, instruction, wanted);
      } else {
        timeline_.meet(warp.number, wanted);
      }
      warp.waiting &= ~wanted;
      for_lanes(wanted, [&](unsigned lane) { ++warp.places[lane]; });
    }
  }

  static void shuffle(Warp& warp, const Instruction& instruction, Lanes lanes) {
    const Row offered = warp.registers[instruction.operands[1]];
    for_lanes(lanes, [&](unsigned lane) {
      const std::uint64_t distance = warp.registers[instruction.operands[2]][lane] % warp_size;
      const std::uint64_t control = warp.registers[instruction.operands[3]][lane];
      const std::uint64_t segment = (control >> 8) % warp_size;
      const std::uint64_t last = (lane & segment) | (control % warp_size & ~segment);
      std::uint64_t other = instruction.partner == Partner::butterfly ? lane ^ distance : lane + distance;
      if (instruction.partner == Partner::named) other = (lane & segment) | (distance & ~segment);
      if (other <= last && (lanes >> other & 1) == 0) throw Fault("a shuffle reads a lane outside its mask");
      warp.registers[instruction.operands[0]][lane] = offered[other <= last ? other : lane];
    });
  }

  /// For some lanes with the same address in shared or global memory, or else for one lane.
  std::byte* bytes_at(Warp& warp, const Instruction& instruction, std::uint64_t address, Space space, Lanes lanes) {
    const std::size_t size = instruction.size * instruction.count;
    const bool writes = instruction.kind == Kind::store;
    const auto offset = static_cast<std::uint32_t>(address);
    if ((address & (size - 1)) != 0) throw Fault("an access is misaligned");
    if (space == Space::local) return Region::within(local_of(warp, std::countr_zero(lanes)), offset, size);
    if (space == Space::parameters && !writes) return Region::within(launch_.parameters, offset, size);
    const Access access = timeline_.now(warp.number, lanes);
    if (space == Space::shared) return shared_.touch(offset, size, writes, access, timeline_);
    return global_.touch(address, size, writes, access, timeline_);
  }

  void access(Warp& warp, const Instruction& instruction, Lanes lanes) {
    const bool loads = instruction.kind == Kind::load;
    const Row addresses = warp.registers[instruction.operands[loads ? instruction.count : 0]];
    const int unused_bits = 64 - 8 * instruction.size;
    while (lanes != 0) {
      unsigned lane = std::countr_zero(lanes);
      const std::uint64_t base = addresses[lane];
      const std::uint64_t address = base + instruction.number;
      const Space space = instruction.space == Space::generic ? static_cast<Space>(address >> 56) : instruction.space;
      // Neighbouring lanes often read one address, and are then checked together.
      Lanes same = 1U << lane;
      while (space != Space::local && ++lane < warp_size && addresses[lane] == base) same |= 1U << lane;
      same &= lanes;
      lanes &= ~same;
      std::byte* bytes = bytes_at(warp, instruction, address, space, same);
      for (std::size_t k = 0; k < instruction.count; ++k, bytes += instruction.size) {
        Row& row = warp.registers[instruction.operands[loads ? k : k + 1]];
        if (!loads) {
          copy_number(bytes, &row[std::countr_zero(same)], instruction.size);
          continue;
        }
        std::uint64_t value = 0;
        copy_number(&value, bytes, instruction.size);
        if (instruction.is_signed) value = static_cast<std::int64_t>(value << unused_bits) >> unused_bits;
        for_lanes(same, [&](unsigned each) { row[each] = value; });
      }
    }
  }

  const Program& program_;
  Launch& launch_;
  std::span<Warp> warps_;
  GlobalMemory& global_;
  Timeline& timeline_;
  Region shared_;
};

}  // namespace

const Function& Interpreter::kernel(const std::string& name) const {
  const auto found = std::ranges::find(program_.functions, name, &Function::name);
  if (found == program_.functions.end()) throw Fault("there is no PTX for " + name);
  return *found;
}

std::uint64_t Interpreter::run(Launch& launch, GlobalMemory& memory, Timeline& timeline) {
  const std::size_t warps = (launch.threads[0] * launch.threads[1] + warp_size - 1) / warp_size;
  while (warps_.size() < warps) {
    Warp& warp = warps_.emplace_back(Warp{std::vector<Row>(program_.registers),
                                          std::vector<std::byte>(warp_size * program_.local_bytes, std::byte{0xA5})});
    warp.number = warps_.size() - 1;
    for (const auto& [value, number] : program_.constants) warp.registers[number].fill(value);
  }
  timeline.begin_launch();
  Block block(program_, launch, std::span(warps_).first(warps), memory, timeline);
  // No order of blocks is promised, so it takes the one that code is least likely to assume.
  for (unsigned y = launch.blocks[1]; y-- > 0;) {
    for (unsigned x = launch.blocks[0]; x-- > 0;) block.run(x, y);
  }
  return block.instructions;
}

}  // namespace stand_in
