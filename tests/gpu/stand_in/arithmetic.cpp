// The instructions that only compute, each for a whole warp. Their meanings are those of NVIDIA's "PTX ISA".
#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>

#include "tests/gpu/stand_in/program.hpp"

namespace stand_in {
namespace {

using Opcode = std::vector<std::string_view>;

template <class T>
T decoded(std::uint64_t bits) {
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<T>(static_cast<std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>>(bits));
  } else {
    return static_cast<T>(bits);
  }
}

template <class T>
std::uint64_t encoded(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::isnan(value) ? 0x7FFFFFFF : std::bit_cast<std::uint32_t>(value);  // A GPU has one NaN in f32.
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<std::uint64_t>(value);
  } else {
    return static_cast<std::uint64_t>(value);
  }
}

template <class... Inputs, class Operation, std::size_t... K>
void apply_to_lanes(Operation operation, const Instruction& instruction, Row* registers, Lanes lanes,
                    std::index_sequence<K...> /*places*/) {
  const std::array<const Row*, sizeof...(K)> in = {&registers[instruction.operands[K + 1]]...};
  Row& out = registers[instruction.operands[0]];
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    out[lane] = encoded(operation(decoded<Inputs>((*in[K])[lane])...));
  }
}

/// An instruction that does this to inputs of these types.
template <class... Inputs, class Operation>
Compute lanewise(Operation /*stateless*/) {
  return [](const Instruction& instruction, Row* registers, Lanes lanes) {
    apply_to_lanes<Inputs...>(Operation{}, instruction, registers, lanes, std::index_sequence_for<Inputs...>{});
  };
}

/// Calls make(T{}) for the type of this name. Only the lowest bit of a predicate matters.
template <class Make>
Compute with_type(std::string_view name, const Make& make) {
  if (name == "f64") return make(double{});
  if (name == "f32") return make(float{});
  if (name == "s64") return make(std::int64_t{});
  if (name == "s32") return make(std::int32_t{});
  if (name == "s16") return make(std::int16_t{});
  if (name == "u64" || name == "b64") return make(std::uint64_t{});
  if (name == "u32" || name == "b32" || name == "pred") return make(std::uint32_t{});
  if (name == "u16" || name == "b16") return make(std::uint16_t{});
  return nullptr;
}

/// Without `.rn`, ptxas may fuse a product with a sum, or approximate. Such an instruction is not found here.
template <class T>
Compute real_arithmetic(std::string_view name) {
  if (name == "add.rn") return lanewise<T, T>(std::plus{});
  if (name == "sub.rn") return lanewise<T, T>(std::minus{});
  if (name == "mul.rn") return lanewise<T, T>(std::multiplies{});
  if (name == "div.rn") return lanewise<T, T>(std::divides{});
  if (name == "fma.rn") return lanewise<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
  if (name == "rcp.rn") return lanewise<T>([](T a) { return 1 / a; });
  if (name == "sqrt.rn") return lanewise<T>([](T a) { return std::sqrt(a); });
  if (name == "neg") return lanewise<T>(std::negate{});
  if (name == "abs") return lanewise<T>([](T a) { return std::fabs(a); });
  return nullptr;
}

template <class T>
T divisor(T b) {
  if (b == 0) throw Fault("a whole number is divided by 0");
  return b;
}

/// Where the sign makes no difference to the low bits, it computes in 64 without one, which never overflows.
template <class T>
Compute whole_arithmetic(std::string_view name) {
  using U = std::uint64_t;
  using Count = std::uint32_t;
  constexpr Count bits = 8 * sizeof(T);
  if (name == "add") return lanewise<U, U>(std::plus{});
  if (name == "sub") return lanewise<U, U>(std::minus{});
  if (name == "neg") return lanewise<U>(std::negate{});
  if (name == "and") return lanewise<U, U>(std::bit_and{});
  if (name == "or") return lanewise<U, U>(std::bit_or{});
  if (name == "xor") return lanewise<U, U>(std::bit_xor{});
  if (name == "not") return lanewise<U>(std::bit_not{});
  if (name == "mul.lo") return lanewise<U, U>(std::multiplies{});
  if (name == "mad.lo") return lanewise<U, U, U>([](U a, U b, U c) { return a * b + c; });
  if (name == "mul.wide") return lanewise<T, T>([](T a, T b) { return static_cast<U>(a) * static_cast<U>(b); });
  if (name == "div") return lanewise<T, T>([](T a, T b) { return a / divisor(b); });
  if (name == "rem") return lanewise<T, T>([](T a, T b) { return a % divisor(b); });
  if (name == "min") return lanewise<T, T>([](T a, T b) { return std::min(a, b); });
  if (name == "max") return lanewise<T, T>([](T a, T b) { return std::max(a, b); });
  if (name == "shl") return lanewise<U, Count>([](U a, Count by) { return by < bits ? a << by : 0; });
  if (name == "shr")
    return lanewise<T, Count>([](T a, Count by) { return by < bits ? a >> by : a >> (bits - 1) >> 1; });
  if (name != "bfi") return nullptr;
  return lanewise<U, U, std::uint8_t, std::uint8_t>([](U field, U into, unsigned at, unsigned length) {
    const U mask = at < bits ? (length < 64 ? (U{1} << length) - 1 : ~U{0}) << at : 0;
    return (into & ~mask) | (field << at % 64 & mask);
  });
}

/// A comparison whose name ends in u is also true if either number is NaN.
template <class T>
Compute comparison(std::string_view name) {
  if (name == "setp.eq") return lanewise<T, T>(std::equal_to{});
  if (name == "setp.ne") return lanewise<T, T>([](T a, T b) { return a < b || a > b; });
  if (name == "setp.lt") return lanewise<T, T>(std::less{});
  if (name == "setp.le") return lanewise<T, T>(std::less_equal{});
  if (name == "setp.gt") return lanewise<T, T>(std::greater{});
  if (name == "setp.ge") return lanewise<T, T>(std::greater_equal{});
  if constexpr (std::is_floating_point_v<T>) {
    if (name == "setp.neu") return lanewise<T, T>(std::not_equal_to{});
    if (name == "setp.ltu") return lanewise<T, T>([](T a, T b) { return !(a >= b); });
    if (name == "setp.leu") return lanewise<T, T>([](T a, T b) { return !(a > b); });
    if (name == "setp.gtu") return lanewise<T, T>([](T a, T b) { return !(a <= b); });
    if (name == "setp.geu") return lanewise<T, T>([](T a, T b) { return !(a < b); });
    if (name == "setp.nan") return lanewise<T, T>([](T a, T b) { return std::isunordered(a, b); });
    if (name == "setp.num") return lanewise<T, T>([](T a, T b) { return !std::isunordered(a, b); });
  }
  return nullptr;
}

template <class To, class From>
Compute conversion(std::string_view name) {
  if constexpr (std::is_floating_point_v<From> && std::is_same_v<To, From>) {
    if (name == "cvt.rni") return lanewise<From>([](From a) { return std::rint(a); });
    return name == "cvt.rmi" ? lanewise<From>([](From a) { return std::floor(a); }) : nullptr;
  } else if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
    if (name != "cvt.rzi") return nullptr;
    return lanewise<From>([](long double a) {
      using Limits = std::numeric_limits<To>;
      return std::isnan(a) ? To{0} : static_cast<To>(std::clamp<long double>(a, Limits::min(), Limits::max()));
    });
  } else {
    return name == "cvt" || name == "cvt.rn" ? lanewise<From>([](From a) { return static_cast<To>(a); }) : nullptr;
  }
}

std::string joined(const Opcode& opcode, std::size_t parts) {
  std::string name(opcode[0]);
  for (std::size_t k = 1; k < parts; ++k) (name += '.') += opcode[k];
  return name;
}

Compute find_arithmetic(const Opcode& opcode) {
  using U = std::uint64_t;
  const std::string name = joined(opcode, opcode.size() - 1);
  // Only shared memory has addresses of its own, which are offsets.
  if (name == "cvta.shared") return lanewise<std::uint32_t>([](U offset) { return address_in(Space::shared, offset); });
  if (name == "mov" || opcode[0] == "cvta") return lanewise<U>(std::identity{});
  if (name == "selp") return lanewise<U, U, U>([](U yes, U no, U which) { return (which & 1) != 0 ? yes : no; });
  return with_type(opcode.back(), [&]<class T>(T) -> Compute {
    if (opcode[0] == "cvt" && opcode.size() > 2)
      return with_type(opcode.end()[-2],
                       [&]<class To>(To) { return conversion<To, T>(joined(opcode, opcode.size() - 2)); });
    if (opcode[0] == "setp") return comparison<T>(name);
    if constexpr (std::is_floating_point_v<T>) {
      return real_arithmetic<T>(name);
    } else {
      return whole_arithmetic<T>(name);
    }
  });
}

template <unsigned Half>
Compute repacking_of(bool packs) {
  using U = std::uint64_t;
  constexpr U mask = (U{1} << Half) - 1;
  if (packs) return lanewise<U, U>([](U low, U high) { return (low & mask) | high << Half; });
  return [](const Instruction& instruction, Row* registers, Lanes lanes) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const U whole = registers[instruction.operands[2]][lane];
      registers[instruction.operands[0]][lane] = whole & mask;
      registers[instruction.operands[1]][lane] = whole >> Half & mask;
    }
  };
}

}  // namespace

Compute arithmetic_for(const Opcode& opcode) {
  if (const Compute found = find_arithmetic(opcode)) return found;
  throw Fault("the instruction " + joined(opcode, opcode.size()) + " is unknown, or need not round as a CPU does");
}

Compute repacking(bool packs, unsigned bits) { return bits == 64 ? repacking_of<32>(packs) : repacking_of<16>(packs); }

}  // namespace stand_in
