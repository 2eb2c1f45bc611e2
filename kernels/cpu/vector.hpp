// The many-lane number type, on xsimd, for whichever instruction set this file is compiled with.
#pragma once

#include "kernels/cpu/native.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

inline namespace BLASTOPT_ISA {

template <class T, std::size_t... I>
struct RegisterMask {
  xsimd::batch_bool<T, Arch> part[sizeof...(I)];

  BLASTOPT_INLINE friend RegisterMask operator&&(RegisterMask a, RegisterMask b) {
    return {{(a.part[I] & b.part[I])...}};
  }
  BLASTOPT_INLINE friend RegisterMask operator||(RegisterMask a, RegisterMask b) {
    return {{(a.part[I] | b.part[I])...}};
  }
  BLASTOPT_INLINE friend bool any(RegisterMask a) { return xsimd::any((a.part[I] | ...)); }
  BLASTOPT_INLINE friend bool all(RegisterMask a) { return xsimd::all((a.part[I] & ...)); }
};

/// Several registers in lockstep: a polynomial is one long chain of dependent steps, and one chain alone would leave
/// most of the core idle. It has the operations of Scalar; lanes of unsigned integers have those of an integer.
template <class T, std::size_t... I>
struct Registers {
  using Element = T;
  using Bits = Registers<BitsOf<T>, I...>;
  using Mask = RegisterMask<T, I...>;
  using Register = xsimd::batch<T, Arch>;
  using V = Registers;
  template <std::size_t>
  using Part = Register;
  static constexpr std::size_t lanes = Register::size * sizeof...(I);

  Register part[sizeof...(I)];

  Registers() = default;
  template <Literal U>
  BLASTOPT_INLINE Registers(U value) : part{(void(I), Register(static_cast<Element>(value)))...} {}
  BLASTOPT_INLINE explicit Registers(Part<I>... parts) : part{parts...} {}

  BLASTOPT_INLINE static V load(const Element* from) {
    return V(Register::load_unaligned(from + I * Register::size)...);
  }
  BLASTOPT_INLINE static V load_floats(const float* from) {
    if constexpr (std::is_same_v<Element, float>) {
      return load(from);
    } else {
      return V(Register(load_widening(from + I * Register::size))...);
    }
  }
  /// For memory that is read straight through. A load that straddles two cache lines is slow unless both are at hand,
  /// and every load of a register as wide as a line may.
  BLASTOPT_INLINE static V load_streaming(const Element* from) {
    constexpr std::size_t ahead = 1024 / sizeof(Element);
    if constexpr (sizeof(Register) == 64) (__builtin_prefetch(from + ahead + I * Register::size), ...);
    return load(from);
  }
  BLASTOPT_INLINE static V load_spaced(const Element* from, std::size_t step) {
    return V(spaced<Register>(from + I * Register::size * step, step, std::make_index_sequence<Register::size>{})...);
  }
  BLASTOPT_INLINE static V load_where(Mask wanted, const Element* from) {
    return V(Register(load_masked(wanted.part[I].data, from + I * Register::size))...);
  }
  BLASTOPT_INLINE void store(Element* to) const { (part[I].store_unaligned(to + I * Register::size), ...); }

  BLASTOPT_INLINE static V lane_numbers() {
    constexpr Element numbers[strip] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load(numbers);
  }
  [[nodiscard]] BLASTOPT_INLINE Element first_lane() const { return part[0].data[0]; }
  /// Its first `Distance` lanes, a power of two, take the values of the next so many. The rest are rubbish.
  template <std::size_t Distance>
  [[nodiscard]] BLASTOPT_INLINE V moved_down() const {
    if constexpr (Distance >= Register::size) {
      return V(part[(I + Distance / Register::size) % sizeof...(I)]...);
    } else {
      return V(Register(rotated<Distance>(part[I].data, std::make_index_sequence<Register::size>{}))...);
    }
  }

  [[nodiscard]] BLASTOPT_INLINE Registers<T, 0> first_register() const { return Registers<T, 0>(part[0]); }
  /// As `interleaved`, register by register.
  template <std::size_t Length, bool Odd>
  [[nodiscard]] BLASTOPT_INLINE V interleaved_with(V b) const {
    return V(Register(
        interleaved<Length, Odd>(part[I].data, b.part[I].data, std::make_index_sequence<Register::size>{}))...);
  }

  BLASTOPT_INLINE static V from_integer(Bits value) {
    using Signed = xsimd::batch<std::int32_t, Arch>;
    return V(xsimd::batch_cast<Element>(__builtin_bit_cast(Signed, value.part[I]))...);
  }
  BLASTOPT_INLINE static V from_bits(Bits bits) { return V(__builtin_bit_cast(Register, bits.part[I])...); }
  [[nodiscard]] BLASTOPT_INLINE Bits bits() const {
    using Unsigned = xsimd::batch<BitsOf<Element>, Arch>;
    return Bits(__builtin_bit_cast(Unsigned, part[I])...);
  }

  BLASTOPT_INLINE friend V operator-(V a) { return V((a.part[I] ^ Register(Element{-0.0}))...); }
  BLASTOPT_INLINE friend V operator+(V a, V b) { return V((a.part[I] + b.part[I])...); }
  BLASTOPT_INLINE friend V operator-(V a, V b) { return V((a.part[I] - b.part[I])...); }
  BLASTOPT_INLINE friend V operator*(V a, V b) { return V((a.part[I] * b.part[I])...); }
  BLASTOPT_INLINE friend V operator/(V a, V b) { return V(Register(a.part[I].data / b.part[I].data)...); }
  BLASTOPT_INLINE friend V operator&(V a, V b) { return V((a.part[I] & b.part[I])...); }
  BLASTOPT_INLINE friend V operator|(V a, V b) { return V((a.part[I] | b.part[I])...); }
  BLASTOPT_INLINE friend V operator^(V a, V b) { return V((a.part[I] ^ b.part[I])...); }
  BLASTOPT_INLINE friend V operator<<(V a, int places) { return V((a.part[I] << places)...); }
  BLASTOPT_INLINE friend V operator>>(V a, int places) { return V((a.part[I] >> places)...); }
  BLASTOPT_INLINE friend Mask operator<(V a, V b) { return {{(a.part[I] < b.part[I])...}}; }
  BLASTOPT_INLINE friend Mask operator<=(V a, V b) { return {{(a.part[I] <= b.part[I])...}}; }
  BLASTOPT_INLINE friend Mask operator>(V a, V b) { return b < a; }
  BLASTOPT_INLINE friend Mask operator>=(V a, V b) { return b <= a; }
  BLASTOPT_INLINE friend Mask operator==(V a, V b) { return {{(a.part[I] == b.part[I])...}}; }

  BLASTOPT_INLINE friend V fma(V a, V b, V c) {
    return V(Register(fused(a.part[I].data, b.part[I].data, c.part[I].data))...);
  }
  BLASTOPT_INLINE friend V sqrt(V a) { return V(exact_root(a.part[I])...); }
  BLASTOPT_INLINE friend V abs(V a) { return V(xsimd::abs(a.part[I])...); }
  BLASTOPT_INLINE friend V rint(V a) { return V(xsimd::nearbyint(a.part[I])...); }
  BLASTOPT_INLINE friend V less_rint(V a) { return V(less_nearest_integer(a.part[I])...); }
  BLASTOPT_INLINE friend V floor(V a) { return V(xsimd::floor(a.part[I])...); }
  BLASTOPT_INLINE friend V min(V x, V ceiling) { return V(Register(at_most(x.part[I].data, ceiling.part[I].data))...); }
  BLASTOPT_INLINE friend V max(V x, V least) { return V(Register(at_least(x.part[I].data, least.part[I].data))...); }
  BLASTOPT_INLINE friend V larger_magnitude(V a, V b) { return V(greater_bits(a.part[I], b.part[I])...); }
  BLASTOPT_INLINE friend V select(Mask mask, V yes, V no) {
    return V(xsimd::select(mask.part[I], yes.part[I], no.part[I])...);
  }
};

template <class T, std::size_t... I>
Registers<T, I...> registers_for(std::index_sequence<I...>);

/// Two registers, or one where it holds a whole strip. Four were no faster on AVX2.
template <class T>
using Vector = decltype(registers_for<T>(std::make_index_sequence < xsimd::batch<T, Arch>::size < strip ? 2 : 1 > {}));

/// As many registers as hold a whole strip.
template <class T>
using StripVector = decltype(registers_for<T>(std::make_index_sequence<strip / xsimd::batch<T, Arch>::size>{}));

}  // namespace BLASTOPT_ISA
}  // namespace blastopt::detail
