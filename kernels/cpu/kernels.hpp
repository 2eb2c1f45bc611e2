// The CPU kernels of one instruction set. Only pointers and sizes cross this table.
#pragma once

#include "functions/bytecode.hpp"
#include "functions/pipeline.hpp"
#include "kernels/cpu/algebra.hpp"
#include "kernels/cpu/fusion.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "kernels/fold.hpp"
#include "kernels/gravity.hpp"
#include "kernels/noise.hpp"
#include "kernels/placement.hpp"
#include "kernels/split.hpp"

namespace blastopt::detail {

/// Elements worked on at a time: with their variates they stay in the first-level cache.
inline constexpr std::size_t patch_size = block;

inline constexpr std::size_t most_lines_in_a_tile = 128;

/// The same elements of consecutive lines: whole lines, or one block of a long line.
struct Patch {
  std::size_t lines;
  std::size_t begin;
  std::size_t end;  ///< At most the length.

  [[nodiscard]] BLASTOPT_INLINE std::size_t width() const { return whole_strips(end - begin); }
};

template <class T>
struct BaseFunctionKernels {
  std::size_t folds;
  std::size_t neighbours;
  /// Writes the totals of the block that starts at `begin`, placed by `total_at`. Null for a base function without
  /// folds.
  void (*fold)(const Layout&, const Tile<T>&, Series<T> shift, std::size_t begin, T* totals);
  /// Takes the totals of one block after another, and overwrites them. Writes values to the end of the last strip.
  void (*finish)(const Layout&, const Tile<T>&, const Frame<T>&, T* totals, T* values);
  /// As LocalTerms::terms; only in f64, and only for a local base function.
  void (*terms)(const T* sites, std::size_t stride, T* out) = nullptr;
};

/// Some of the agents that pull on a line: no more than there are lines in a patch.
template <class T>
struct Attractors {
  std::size_t count;
  /// Whether each is one agent, which pulls on the whole line. Otherwise each is a packed line, with a strip of masses.
  bool shared;
  const T* const* lines;  ///< Where the first coordinate of each is.
  const T* masses;        ///< They may be read to the end of a strip.
};

/// `element` is where the variates of the first line begin in their table. Those of each next line begin a pitch later.
template <class T>
struct CpuKernels {
  void (*scatter)(const Layout&, const Box<T>&, const Patch&, Key, std::uint64_t element, T* lines);
  /// Steps from a centre whose padding is NaN. A bang is repaired at once. The repair of shrapnel needs the whole
  /// point, so this only returns a bit for each line that needs it.
  std::uint64_t (*explode)(const Layout&, const Box<T>&, const Patch&, const Noise&, std::uint64_t element,
                           const T* centre, T scale, T* lines);
  /// Takes one line, and a share for each point in it.
  void (*pull_back)(const Layout&, const Box<T>&, const T* centre, const float* shares, T* line);

  /// Writes `width` numbers for each coordinate: that of each of the first points, less the shift. The last point fills
  /// any lanes that are left.
  void (*rows_to_lanes)(const Tile<T>&, std::size_t dimension, Series<T> shift, std::size_t width, T* out);
  void (*rotate)(const Layout&, const Tile<T>&, Series<T> origin, const T* columns, T* centred, T* rotated);
  const BaseFunctionKernels<T>* base_functions;
  /// `room` has a strip for each slot. Writes values to the end of the last strip.
  void (*run_pipeline)(const Layout&, const Tile<T>&, Series<T> shift, const PipelineView<T>&, T* room, T* values);
  /// As best_of, for a tile's values. It may read up to a strip more.
  Best (*best)(const T* values, std::size_t count, bool maximize);

  // For bytecode. The numbers of a patch lie a width apart from line to line.
  void (*coordinates)(const Tile<T>&, Series<T> shift, const Patch&, T* out);
  void (*indices)(const Layout&, const Patch&, T* out);
  /// Takes three inputs, and whole strips.
  void (*apply)(Op, const Dressing&, const Series<T>* inputs, std::size_t count, T* out);
  // These two write a total for each point.
  void (*sum)(const Layout&, const Patch&, const T* terms, T* totals);
  void (*product)(const Layout&, const Patch&, const T* terms, T* totals);

  /// From one line to each of `others`, point by point.
  void (*distances)(const Layout&, const T* line, const T* const* others, std::size_t count, Series<T> weight,
                    T* squared);
  /// Adds to a line's acceleration. Each attractor takes a line of variates.
  void (*attract)(const Layout&, const T* line, const Attractors<T>&, Key, std::uint64_t element, T* acceleration);
  void (*advance)(const Layout&, const Box<T>&, const Patch&, Key, std::uint64_t element, const T* acceleration,
                  T gravity, Repair, T* position, T* velocity);
};

/// How far a sparse draw has come in choosing the coordinates that move.
struct SparseWalk {
  std::uint32_t dimension;
  std::size_t pieces;
  std::size_t piece = 0;
  std::uint32_t next = 0;  ///< The first coordinate of that piece that may still move.
  std::size_t changes = 0;
  std::uint64_t gaps = 0;  ///< Variates used.
};

struct InstructionSet {
  CpuKernels<double> f64;
  CpuKernels<float> f32;
  /// Writes the entries of a table that are asked for, and returns where the first is. It may write up to a run more
  /// on either side of them, for which `room` must have room.
  const float* (*noise)(const Noise&, std::uint64_t first, std::size_t count, float* room);

  // For sparse shrapnel.
  /// Walks on by up to so many gaps, which are whole strips and at most a patch. Each may add a coordinate.
  void (*pick_coordinates)(Key, float mean_gap, std::size_t gaps, SparseWalk&, std::uint32_t* coordinates,
                           std::size_t* ends);
  /// Steps from the centre in each of some coordinates. Writes values to the end of the last strip.
  void (*move_coordinates)(const Noise&, const Box<double>&, const double* centre, double scale,
                           const std::uint32_t* coordinates, std::size_t count, double* values);
  /// For each point, the sum of after - before over its own stretch of them.
  void (*sum_differences)(const double* before, const double* after, const std::size_t* ends, std::size_t points,
                          double* sums);

  // For independent groups. These two take whole strips.
  /// Writes where the variables land, and the same less the shift.
  void (*throw_split)(const Throw&, std::uint64_t element, const Box<double>&, const double* x, const double* shift,
                      std::size_t count, double* trial, double* shifted);
  /// A cost is a term times the sign. `trial` and `x` have a row for each of a group's variables.
  void (*keep_gains)(const double* terms, double sign, std::size_t stride, std::size_t rows, const double* trial,
                     double* x, double* costs);

  AlgebraKernels algebra;
};

template <class T>
const CpuKernels<T>& kernels_in(const InstructionSet& instruction_set) {
  if constexpr (std::is_same_v<T, double>) {
    return instruction_set.f64;
  } else {
    return instruction_set.f32;
  }
}

// Each is kernels.cpp compiled with other flags. `portable` is `scalar` for an x86 without FMA.
extern const InstructionSet portable_kernels;
extern const InstructionSet scalar_kernels;
extern const InstructionSet avx2_kernels;
extern const InstructionSet avx512_kernels;
extern const InstructionSet neon_kernels;

}  // namespace blastopt::detail
