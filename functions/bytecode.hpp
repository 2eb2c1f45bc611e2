// A user's formula, compiled for a small register machine that every back end can run.
//
// Outside a fold, instructions work on slots, which hold a number for each point. A fold is followed by its body,
// whose instructions work on temporaries, which hold a number for each coordinate; the last leaves the term.
#pragma once

#include <vector>

#include "functions/base_function.hpp"
#include "functions/more_maths.hpp"

namespace blastopt::detail {

enum class Op : std::uint8_t {
  copy,
  add,
  subtract,
  multiply,
  divide,
  power,
  minimum,
  maximum,
  less,
  less_equal,
  choose,
  // Functions of one number.
  negate,
  abs,
  floor,
  round,
  sqrt,
  exp,
  log,
  sin,
  cos,
  sin_pi,
  cos_pi,
  sinh,
  cosh,
  tanh,
  atan,
  // The rest are not arithmetic.
  constant,
  variable,    ///< Coordinate `place`.
  coordinate,  ///< In a fold: the coordinate `place` after the first that this term reads.
  index,       ///< In a fold: the number of that coordinate.
  sum,
  product
};

struct Operand {
  enum Kind : std::uint8_t { constant, slot, temporary };
  Kind kind = constant;
  std::uint32_t number = 0;
};

struct Instruction {
  Op op = Op::copy;
  Operand out{};
  Operand in[3] = {Operand{}, Operand{}, Operand{}};
  std::uint32_t place = 0;  ///< Of a fold: its number of terms.
  std::uint32_t body = 0;   ///< Of a fold: its number of instructions.
};

inline constexpr std::size_t most_temporaries = 32;

struct Bytecode {
  std::vector<Instruction> code;
  std::vector<double> constants;
  std::uint32_t slots = 0;
  std::uint32_t temporaries = 0;
  std::uint32_t result = 0;  ///< A slot.
  std::size_t cost = 0;      ///< Operations for one point.
};

/// Calls `use` with the arithmetic of `op`, as a function of one number or of three. The choice is then outside its
/// loop.
template <Number V, class Use>
BLASTOPT_INLINE void with_arithmetic(Op op, const Use& use) {
  switch (op) {
    case Op::add:
      return use([](V a, V b, V) { return a + b; });
    case Op::subtract:
      return use([](V a, V b, V) { return a - b; });
    case Op::multiply:
      return use([](V a, V b, V) { return a * b; });
    case Op::divide:
      return use([](V a, V b, V) { return a / b; });
    case Op::power:
      return use([](V a, V b, V) { return pow(a, b); });
    case Op::minimum:
      return use([](V a, V b, V) { return -max_or_nan(-a, -b); });
    case Op::maximum:
      return use([](V a, V b, V) { return max_or_nan(a, b); });
    // A comparison with a NaN gives NaN, and so does choosing by one.
    case Op::less:
      return use([](V a, V b, V) { return select(a < b, V(1), select(a >= b, V(0), V(not_a_number))); });
    case Op::less_equal:
      return use([](V a, V b, V) { return select(a <= b, V(1), select(a > b, V(0), V(not_a_number))); });
    case Op::choose:
      return use([](V a, V b, V c) { return select(a == 0, c, select(abs(a) > 0, b, a)); });
    case Op::negate:
      return use([](V a) { return -a; });
    case Op::abs:
      return use([](V a) { return abs(a); });
    case Op::floor:
      return use([](V a) { return floor(a); });
    case Op::round:
      return use([](V a) { return rint(a); });
    case Op::sqrt:
      return use([](V a) { return sqrt(a); });
    case Op::exp:
      return use([](V a) { return exp(a); });
    case Op::log:
      return use([](V a) { return log(a); });
    case Op::sin:
      return use([](V a) { return sin(a); });
    case Op::cos:
      return use([](V a) { return cos(a); });
    case Op::sin_pi:
      return use([](V a) { return sin_pi(a); });
    case Op::cos_pi:
      return use([](V a) { return cos_pi(a); });
    case Op::sinh:
      return use([](V a) { return hyperbolic(a, true); });
    case Op::cosh:
      return use([](V a) { return hyperbolic(a, false); });
    case Op::tanh:
      return use([](V a) { return tanh(a); });
    case Op::atan:
      return use([](V a) { return atan(a); });
    default:
      return use([](V a) { return a; });
  }
}

template <class T>
BLASTOPT_INLINE T arithmetic(Op op, T a, T b, T c) {
  T result{};
  with_arithmetic<Scalar<T>>(op, [&](auto function) {
    if constexpr (std::is_invocable_v<decltype(function), T>) {
      result = function(a).raw;
    } else {
      result = function(a, b, c).raw;
    }
  });
  return result;
}

}  // namespace blastopt::detail
