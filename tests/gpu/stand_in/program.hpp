// PTX, decoded. No function is recursive, so each has registers and a frame of its own, and no stack is needed.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace stand_in {

/// Something that a GPU would refuse, or on which its results could not be relied on.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr unsigned warp_size = 32;

/// One register of a whole warp. A narrower value lies in the low bits.
using Row = std::array<std::uint64_t, warp_size>;
/// A bit for each lane.
using Lanes = std::uint32_t;

/// The top byte of an address says what it points into. No host address has any of these.
enum class Space : std::uint8_t { generic = 0, global = 0x40, shared, local, parameters };

inline constexpr std::uint64_t address_in(Space space, std::uint64_t offset) {
  return static_cast<std::uint64_t>(space) << 56 | offset;
}

/// The first registers of every program.
inline constexpr std::array special_registers = {"%laneid",  "%tid.x",   "%tid.y",    "%ntid.x",  "%ntid.y",
                                                 "%ctaid.x", "%ctaid.y", "%nctaid.x", "%nctaid.y"};

struct Instruction;
using Compute = void (*)(const Instruction&, Row* registers, Lanes);

/// The lane that a shuffle reads.
enum class Partner : std::uint8_t { down, butterfly, named };

struct Instruction {
  enum class Kind : std::uint8_t { compute, load, store, branch, call, leave, shuffle, warp_barrier, barrier };
  static constexpr std::uint32_t none = ~0U;

  Kind kind = Kind::compute;
  Compute compute = nullptr;
  std::array<std::uint32_t, 6> operands{};  ///< Registers, in the order written. A constant has one too.
  std::uint32_t guard = none;
  bool guard_negated = false;

  // For loads and stores.
  Space space = Space::generic;
  std::uint8_t size = 0;   ///< In bytes,
  std::uint8_t count = 1;  ///< of each of so many.
  bool is_signed = false;

  Partner partner = Partner::down;
  /// What is added to an address, where a branch goes, or a place in `calls` or `functions`.
  std::int64_t number = 0;
};

/// Of the kernel's parameters, or of a thread's local memory.
struct Slot {
  std::size_t offset = 0;
  std::size_t size = 0;
};

struct Function {
  std::string name;
  bool is_kernel = false;
  std::vector<Slot> parameters{};
  std::vector<Slot> results{};
  std::uint32_t start = 0;
  std::uint32_t caller = 0;  ///< The register that holds the place of the call.
  std::size_t most_threads = 1024;
};

struct Call {
  std::size_t function = 0;
  std::vector<Slot> arguments{};
  std::vector<Slot> results{};
};

struct Program {
  std::vector<Instruction> code;
  std::vector<Function> functions;
  std::vector<Call> calls;
  std::uint32_t registers = special_registers.size();
  std::map<std::uint64_t, std::uint32_t> constants;  ///< The register of each.
  std::size_t local_bytes = 0;
};

/// Throws a Fault at anything that it does not know.
Program parse_ptx(std::string_view text);

/// The parts of an opcode, as in {"mul", "wide", "u32"}. Throws a Fault unless it is arithmetic that a CPU can match.
Compute arithmetic_for(const std::vector<std::string_view>& opcode);

/// For `mov` between one register and its two halves.
Compute repacking(bool packs, unsigned bits);

}  // namespace stand_in
