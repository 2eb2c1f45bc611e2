// Operations on one register that xsimd lacks, for whichever instruction set this file is compiled with.
#pragma once

#include <utility>
#include <xsimd/xsimd.hpp>

#include "functions/scalar.hpp"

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
// AVX2 has no maximum of wide integers, and compares them more slowly than it subtracts them.
BLASTOPT_INLINE xsimd::batch<double, Arch> greater_bits(xsimd::batch<double, Arch> a, xsimd::batch<double, Arch> b) {
  return _mm256_blendv_pd(a, b, _mm256_castsi256_pd(_mm256_sub_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b))));
}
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

/// Of two numbers without a sign.
template <class T>
BLASTOPT_INLINE xsimd::batch<T, Arch> greater_bits(xsimd::batch<T, Arch> a, xsimd::batch<T, Arch> b) {
  using Signed = xsimd::batch<std::make_signed_t<BitsOf<T>>, Arch>;
  using Register = xsimd::batch<T, Arch>;
  return __builtin_bit_cast(Register, xsimd::max(__builtin_bit_cast(Signed, a), __builtin_bit_cast(Signed, b)));
}

template <class Register>
BLASTOPT_INLINE Register exact_root(Register a) {
  return xsimd::sqrt(a);
}

}  // namespace BLASTOPT_ISA
}  // namespace blastopt::detail
