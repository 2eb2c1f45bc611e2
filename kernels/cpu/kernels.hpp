// The CPU kernels of one instruction set. Only pointers and sizes cross this table.
#pragma once

#include "functions/bytecode.hpp"
#include "kernels/fold.hpp"
#include "kernels/gravity.hpp"
#include "kernels/noise.hpp"
#include "kernels/placement.hpp"

namespace blastopt::detail {

/// The same elements of consecutive lines: whole lines, or one block of a long line.
struct Patch {
  std::size_t lines;
  std::size_t begin;
  std::size_t end;  ///< At most the length.
};

template <class T>
struct BaseFunctionKernels {
  std::size_t folds;
  std::size_t neighbours;
  /// Writes, for each block of each line, a strip for each fold. Null for a base function without folds.
  void (*fold)(const Layout&, const Tile<T>&, const Frame<T>&, const Patch&, T* stripes);
  /// Overwrites `stripes`. Writes values to the end of the last strip.
  void (*finish)(const Layout&, const Tile<T>&, const Frame<T>&, T* stripes, T* values);
  /// As LocalTerms::terms; only in f64, and only for a local base function.
  void (*terms)(const T* sites, std::size_t stride, T* out) = nullptr;
};

/// An instruction's operand: a number for each element, or one strip for them all.
template <class T>
struct Input {
  const T* data;
  std::size_t mask;

  static Input each(const T* numbers) { return {numbers, ~std::size_t{0}}; }
  static Input repeated(const T* numbers) { return {numbers, strip - 1}; }
};

/// Variates come without padding: those of a patch's second line follow `length` after those of its first.
template <class T>
struct CpuKernels {
  /// Writes the whole runs that cover the elements asked for, and returns where the first of those is.
  const float* (*noise)(const Noise&, std::uint64_t first, std::size_t count, float* room);

  void (*scatter)(const Layout&, const Box<T>&, const Patch&, const float* shares, T* lines);
  /// Sets the flag of each line that left the box.
  void (*step)(const Layout&, const Box<T>&, const Patch&, const float* variates, const T* centre, T scale, T* lines,
               bool* strayed);
  void (*redraw)(const Layout&, const Box<T>&, const Patch&, const float* shares, T* lines);
  /// Takes one line, and a share for each point in it.
  void (*pull_back)(const Layout&, const Box<T>&, const T* centre, const float* shares, T* line);

  void (*rotate)(const Layout&, const Tile<T>&, const T* origin, const T* columns, T* centred, T* rotated);
  const BaseFunctionKernels<T>* base_functions;
  // These two take whole strips.
  void (*apply)(Op, Input<T> a, Input<T> b, Input<T> c, std::size_t count, T* out);
  void (*accumulate)(Op fold, const T* terms, std::size_t count, T* stripes);

  /// From one line to each of `others`, point by point.
  void (*distances)(const Layout&, const T* line, const T* const* others, std::size_t count, const T* weight,
                    const T* index, T* squared);
  /// Turns squared distances into strengths, to the end of the last strip.
  void (*strengths)(const T* masses, std::size_t count, T* squared);
  /// The patch counts attractors, not lines.
  void (*attract)(const Layout&, const Patch&, const T* line, const T* const* attractors, const T* strengths,
                  const float* variates, T* acceleration);
  void (*advance)(const Layout&, const Box<T>&, const Patch&, const T* acceleration, T gravity, const float* inertia,
                  Repair, const float* shares, T* position, T* velocity);
};

struct InstructionSet {
  CpuKernels<double> f64;
  CpuKernels<float> f32;
  /// As `place_steps`. Rows have no padding.
  void (*place)(const Box<double>&, const double* mean, double scale, std::size_t dimension, std::size_t count,
                double* rows);
};

const InstructionSet& widest_instruction_set();

// Each is kernels.cpp compiled with other flags. `portable` is `scalar` for an x86 without FMA.
extern const InstructionSet portable_kernels;
extern const InstructionSet scalar_kernels;
extern const InstructionSet avx2_kernels;
extern const InstructionSet avx512_kernels;
extern const InstructionSet neon_kernels;

}  // namespace blastopt::detail
