// The many-lane number type, on xsimd, for whichever instruction set this file is compiled with.
#pragma once

#include <utility>
#include <xsimd/xsimd.hpp>

#include "functions/scalar.hpp"
#include "kernels/layout.hpp"

namespace blastopt::detail {

inline namespace BLASTOPT_ISA {

// xsimd has no widening multiply, and converts floats through memory. In version 8.1 it does not fuse on AVX-512, and
// only approximates the square root and quotient of floats on NEON.
#if defined(__AVX512F__)
using Arch = xsimd::avx512bw;
BLASTOPT_INLINE __m512i multiply_widening(__m512i a, std::uint32_t b) {
  return _mm512_mul_epu32(a, _mm512_set1_epi64(b));
}
BLASTOPT_INLINE __m512d load_widening(const float* from) { return _mm512_cvtps_pd(_mm256_loadu_ps(from)); }
BLASTOPT_INLINE __m512d fused(__m512d a, __m512d b, __m512d c) { return _mm512_fmadd_pd(a, b, c); }
BLASTOPT_INLINE __m512 fused(__m512 a, __m512 b, __m512 c) { return _mm512_fmadd_ps(a, b, c); }
#elif defined(__AVX2__)
using Arch = xsimd::fma3<xsimd::avx2>;
BLASTOPT_INLINE __m256i multiply_widening(__m256i a, std::uint32_t b) {
  return _mm256_mul_epu32(a, _mm256_set1_epi64x(b));
}
BLASTOPT_INLINE __m256d load_widening(const float* from) { return _mm256_cvtps_pd(_mm_loadu_ps(from)); }
BLASTOPT_INLINE __m256d fused(__m256d a, __m256d b, __m256d c) { return _mm256_fmadd_pd(a, b, c); }
BLASTOPT_INLINE __m256 fused(__m256 a, __m256 b, __m256 c) { return _mm256_fmadd_ps(a, b, c); }
#else
using Arch = xsimd::neon64;
BLASTOPT_INLINE uint64x2_t multiply_widening(uint64x2_t a, std::uint32_t b) { return vmull_n_u32(vmovn_u64(a), b); }
BLASTOPT_INLINE float64x2_t load_widening(const float* from) { return vcvt_f64_f32(vld1_f32(from)); }
BLASTOPT_INLINE float64x2_t fused(float64x2_t a, float64x2_t b, float64x2_t c) { return vfmaq_f64(c, a, b); }
BLASTOPT_INLINE float32x4_t fused(float32x4_t a, float32x4_t b, float32x4_t c) { return vfmaq_f32(c, a, b); }
BLASTOPT_INLINE xsimd::batch<float, Arch> exact_root(xsimd::batch<float, Arch> a) { return vsqrtq_f32(a); }
#endif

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
  BLASTOPT_INLINE void store(Element* to) const { (part[I].store_unaligned(to + I * Register::size), ...); }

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
  BLASTOPT_INLINE friend V select(Mask mask, V yes, V no) {
    return V(xsimd::select(mask.part[I], yes.part[I], no.part[I])...);
  }
  BLASTOPT_INLINE friend V multiply_low_halves(V a, std::uint32_t b) {
    return V(Register(multiply_widening(a.part[I], b))...);
  }
};

template <class T, std::size_t... I>
Registers<T, I...> registers_for(std::index_sequence<I...>);

/// Two registers, or one where it holds a whole strip. Four were no faster on AVX2.
template <class T>
using Vector = decltype(registers_for<T>(std::make_index_sequence < xsimd::batch<T, Arch>::size < strip ? 2 : 1 > {}));

}  // namespace BLASTOPT_ISA
}  // namespace blastopt::detail
