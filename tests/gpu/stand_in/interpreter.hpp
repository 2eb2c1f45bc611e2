// Runs the kernels of one program, a block at a time and a warp at a time.
#pragma once

#include "tests/gpu/stand_in/memory.hpp"

namespace stand_in {

struct Launch {
  const Function* kernel;
  std::array<unsigned, 2> blocks;
  std::array<unsigned, 2> threads;
  std::size_t shared_bytes;
  std::vector<std::byte> parameters;
};

class Interpreter {
 public:
  explicit Interpreter(std::string_view ptx) : program_(parse_ptx(ptx)) {}

  [[nodiscard]] const Function& kernel(const std::string& name) const;

  /// Returns the number of instructions that its threads ran. Throws a Fault.
  std::uint64_t run(Launch& launch, GlobalMemory& memory, Timeline& timeline);

  struct Warp {
    std::vector<Row> registers;
    std::vector<std::byte> local;  ///< Lane after lane.
    std::array<std::uint32_t, warp_size> places{};
    Lanes alive = 0;
    Lanes waiting = 0;  ///< At a shuffle or a barrier.
    std::uint8_t number = 0;
  };

 private:
  Program program_;
  std::vector<Warp> warps_;
};

}  // namespace stand_in
