// The many-lane number type, on xsimd, for whichever instruction set this file is compiled with.
#pragma once

#include <utility>
#include <xsimd/xsimd.hpp>

#include "functions/scalar.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

inline namespace BLASTOPT_ISA {

// xsimd has no masked load, and converts floats through memory. In version 8.1 it does not fuse on AVX-512, and only
// approximates the square root and quotient of floats on NEON.
#if defined(__AVX512F__)
using Arch = xsimd::avx512bw;
BLASTOPT_INLINE __m512d load_widening(const float* from) { return _mm512_cvtps_pd(_mm256_loadu_ps(from)); }
BLASTOPT_INLINE __m512d load_masked(__mmask8 mask, const double* from) { return _mm512_maskz_loadu_pd(mask, from); }
BLASTOPT_INLINE __m512 load_masked(__mmask16 mask, const float* from) { return _mm512_maskz_loadu_ps(mask, from); }
BLASTOPT_INLINE __m512d fused(__m512d a, __m512d b, __m512d c) { return _mm512_fmadd_pd(a, b, c); }
BLASTOPT_INLINE __m512 fused(__m512 a, __m512 b, __m512 c) { return _mm512_fmadd_ps(a, b, c); }
BLASTOPT_INLINE __m512d at_most(__m512d x, __m512d ceiling) { return _mm512_min_pd(ceiling, x); }
BLASTOPT_INLINE __m512 at_most(__m512 x, __m512 ceiling) { return _mm512_min_ps(ceiling, x); }
BLASTOPT_INLINE __m512d at_least(__m512d x, __m512d least) { return _mm512_max_pd(least, x); }
BLASTOPT_INLINE __m512 at_least(__m512 x, __m512 least) { return _mm512_max_ps(least, x); }
// Reducing takes one step where rounding and subtracting take three, but gives 0 for an infinity. The table mends that.
BLASTOPT_INLINE xsimd::batch<double, Arch> less_nearest_integer(xsimd::batch<double, Arch> x) {
  constexpr int nan_for_infinities = 0x00330000;
  return _mm512_fixupimm_pd(_mm512_reduce_pd(x, _MM_FROUND_TO_NEAREST_INT), x, _mm512_set1_epi64(nan_for_infinities),
                            0);
}
#elif defined(__AVX2__)
using Arch = xsimd::fma3<xsimd::avx2>;
BLASTOPT_INLINE __m256d load_widening(const float* from) { return _mm256_cvtps_pd(_mm_loadu_ps(from)); }
BLASTOPT_INLINE __m256d load_masked(__m256d mask, const double* from) {
  return _mm256_maskload_pd(from, _mm256_castpd_si256(mask));
}
BLASTOPT_INLINE __m256 load_masked(__m256 mask, const float* from) {
  return _mm256_maskload_ps(from, _mm256_castps_si256(mask));
}
BLASTOPT_INLINE __m256d fused(__m256d a, __m256d b, __m256d c) { return _mm256_fmadd_pd(a, b, c); }
BLASTOPT_INLINE __m256 fused(__m256 a, __m256 b, __m256 c) { return _mm256_fmadd_ps(a, b, c); }
BLASTOPT_INLINE __m256d at_most(__m256d x, __m256d ceiling) { return _mm256_min_pd(ceiling, x); }
BLASTOPT_INLINE __m256 at_most(__m256 x, __m256 ceiling) { return _mm256_min_ps(ceiling, x); }
BLASTOPT_INLINE __m256d at_least(__m256d x, __m256d least) { return _mm256_max_pd(least, x); }
BLASTOPT_INLINE __m256 at_least(__m256 x, __m256 least) { return _mm256_max_ps(least, x); }
#else
using Arch = xsimd::neon64;
BLASTOPT_INLINE float64x2_t load_widening(const float* from) { return vcvt_f64_f32(vld1_f32(from)); }
BLASTOPT_INLINE float64x2_t load_masked(uint64x2_t mask, const double* from) {
  return float64x2_t{mask[0] != 0 ? from[0] : 0, mask[1] != 0 ? from[1] : 0};
}
BLASTOPT_INLINE float32x4_t load_masked(uint32x4_t mask, const float* from) {
  return float32x4_t{mask[0] != 0 ? from[0] : 0, mask[1] != 0 ? from[1] : 0, mask[2] != 0 ? from[2] : 0,
                     mask[3] != 0 ? from[3] : 0};
}
BLASTOPT_INLINE float64x2_t fused(float64x2_t a, float64x2_t b, float64x2_t c) { return vfmaq_f64(c, a, b); }
BLASTOPT_INLINE float32x4_t fused(float32x4_t a, float32x4_t b, float32x4_t c) { return vfmaq_f32(c, a, b); }
BLASTOPT_INLINE xsimd::batch<float, Arch> exact_root(xsimd::batch<float, Arch> a) { return vsqrtq_f32(a); }
// NEON's own minimum and maximum treat NaN and the zeros otherwise than Scalar does.
template <class Native>
BLASTOPT_INLINE Native at_most(Native x, Native ceiling) {
  return ceiling < x ? ceiling : x;
}
template <class Native>
BLASTOPT_INLINE Native at_least(Native x, Native least) {
  return x < least ? least : x;
}
#endif

/// Lanes are counted through `a` and then `b`.
template <std::size_t... Lane, class Native>
BLASTOPT_INLINE Native shuffled(Native a, Native b) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, Lane...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){Lane...});
#endif
}

/// Each lane takes the value `Distance` lanes further on, round the end.
template <std::size_t Distance, class Native, std::size_t... Lane>
BLASTOPT_INLINE Native rotated(Native a, std::index_sequence<Lane...> /*lanes*/) {
  return shuffled<(Lane + Distance) % sizeof...(Lane)...>(a, a);
}

/// Stretches of `Length` lanes from `a` and `b` in turn: the even stretches of each, or the odd ones.
template <std::size_t Length, bool Odd, class Native, std::size_t... Lane>
BLASTOPT_INLINE Native interleaved(Native a, Native b, std::index_sequence<Lane...> /*lanes*/) {
  return shuffled<((Lane & Length) == 0 ? Lane : sizeof...(Lane) + Lane - Length) + (Odd ? Length : 0)...>(a, b);
}

template <class Register, class T, std::size_t... Lane>
BLASTOPT_INLINE Register spaced(const T* from, std::size_t step, std::index_sequence<Lane...> /*lanes*/) {
  return typename Register::register_type{from[Lane * step]...};
}

template <class Register>
BLASTOPT_INLINE Register less_nearest_integer(Register x) {
  return x - xsimd::nearbyint(x);
}

template <class Register>
BLASTOPT_INLINE Register exact_root(Register a) {
  return xsimd::sqrt(a);
}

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
  BLASTOPT_INLINE friend V larger_magnitude(V a, V b) {
    using Signed = xsimd::batch<std::make_signed_t<BitsOf<Element>>, Arch>;
    return V(__builtin_bit_cast(
        Register, xsimd::max(__builtin_bit_cast(Signed, a.part[I]), __builtin_bit_cast(Signed, b.part[I])))...);
  }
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
