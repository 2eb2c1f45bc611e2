// The loops around the shared arithmetic, compiled once for each instruction set.
//
// Nothing here but the table may have external linkage, and every kernel is flattened, so that no wide instruction can
// reach another back end through the linker. The test `no_shared_symbols` checks the objects.
#include "kernels/cpu/kernels.hpp"

#include <cstring>

#include "functions/base_functions.hpp"
#include "kernels/mirror.hpp"

#ifdef BLASTOPT_ISA
#include "kernels/cpu/vector.hpp"
#endif

#define BLASTOPT_KERNEL __attribute__((flatten))

namespace blastopt::detail {
namespace {

#ifdef BLASTOPT_ISA
template <class T>
using Lanes = Vector<T>;
using Counters = Vector<std::uint64_t>;
#else
template <class T>
using Lanes = Scalar<T>;
#endif

/// Writes one run of random words, as the bits of floats.
BLASTOPT_INLINE void fill_run(const Noise& noise, std::uint64_t run, float* words) {
  alignas(64) std::uint64_t pairs[2 * strip];
#ifdef BLASTOPT_ISA
  alignas(64) static constexpr std::uint64_t offsets[strip] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  for (std::size_t lane = 0; lane < strip; lane += Counters::lanes) {
    const auto random = philox(noise.key, noise.stream, Counters::load(offsets + lane) + run * strip);
    random.first.store(pairs + lane);
    random.second.store(pairs + strip + lane);
  }
#else
  for (std::size_t lane = 0; lane < strip; ++lane) {
    const auto random = philox<std::uint64_t>(noise.key, noise.stream, run * strip + lane);
    pairs[lane] = random.first;
    pairs[strip + lane] = random.second;
  }
#endif
  std::memcpy(words, pairs, sizeof pairs);
}

BLASTOPT_KERNEL const float* fill_noise(const Noise& request, std::uint64_t first, std::size_t count, float* room) {
  using V = Lanes<float>;
  const Noise noise = request;  // A copy that the stores below cannot alias.
  const std::size_t skipped = first % noise_run;
  const std::size_t runs = divide_up(skipped + count, noise_run);
  for (std::size_t run = 0; run < runs; ++run) fill_run(noise, first / noise_run + run, room + run * noise_run);
  float* const end = room + runs * noise_run;
  switch (noise.distribution) {
    case Distribution::uniform:
      for (float* at = room; at < end; at += V::lanes) uniform<V>(V::load(at).bits()).store(at);
      break;
    case Distribution::shrapnel:
      for (float* at = room; at < end; at += V::lanes)
        shrapnel<V>(V::load(at).bits(), noise.exponent, noise.window).store(at);
      break;
    case Distribution::exponential:
      for (float* at = room; at < end; at += V::lanes) exponential<V>(V::load(at).bits()).store(at);
      break;
    case Distribution::normal:
      for (float* run = room; run < end; run += noise_run) {
        for (float* at = run; at < run + noise_run / 2; at += V::lanes) {
          const auto pair = normal_pair<V>(V::load(at).bits(), V::load(at + noise_run / 2).bits());
          pair.first.store(at);
          pair.second.store(at + noise_run / 2);
        }
      }
  }
  return room + skipped;
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void scatter(const Layout& layout, const Box<T>& bounds, const Patch& patch, const float* shares,
                             T* lines) {
  const Box<T> box = bounds;
  for (std::size_t line = 0; line < patch.lines; ++line, lines += layout.pitch, shares += layout.length) {
    for (std::size_t at = patch.begin, from = 0, end = patch.end; at < end; at += V::lanes, from += V::lanes) {
      box.template range<V>(at).at(V::load_floats(shares + from)).store(lines + at);
    }
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void step(const Layout& layout, const Box<T>& bounds, const Patch& patch, const float* variates,
                          const T* centre, T scale, T* lines, bool* strayed) {
  const Box<T> box = bounds;
  for (std::size_t line = 0; line < patch.lines; ++line, lines += layout.pitch, variates += layout.length) {
    auto outside = V(1) < V(0);
    for (std::size_t at = patch.begin, from = 0, end = patch.end; at < end; at += V::lanes, from += V::lanes) {
      const Range<V> range = box.template range<V>(at);
      const V x = range.step_from(V::load(centre + at), V::load_floats(variates + from), scale);
      outside = outside || range.excludes(x);
      x.store(lines + at);
    }
    strayed[line] = any(outside);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void redraw(const Layout& layout, const Box<T>& bounds, const Patch& patch, const float* shares,
                            T* lines) {
  const Box<T> box = bounds;
  for (std::size_t line = 0; line < patch.lines; ++line, lines += layout.pitch, shares += layout.length) {
    for (std::size_t at = patch.begin, from = 0, end = patch.end; at < end; at += V::lanes, from += V::lanes) {
      box.template range<V>(at)
          .redrawn_if_outside(V::load(lines + at), V::load_floats(shares + from))
          .store(lines + at);
    }
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void pull_back(const Layout& layout, const Box<T>& bounds, const T* centre, const float* shares,
                               T* line) {
  const Box<T> box = bounds;
  const std::size_t length = layout.length;
  alignas(64) T overshoots[strip];
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    V greatest = 0;
    for (std::size_t at = lane; at < length; at += strip) {
      greatest = max(greatest, box.template range<V>(at).overshoot(V::load(line + at)));
    }
    greatest.store(overshoots + lane);
  }
  const T overall = layout.packed ? 0 : join_stripes<Folds<Maximum>>(overshoots).part[0].raw;
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    const V overshoot = layout.packed ? V::load(overshoots + lane) : V(overall);
    const V share = layout.packed ? V::load_floats(shares + lane) : V(*shares);
    const V shrink = 1 / overshoot;
    for (std::size_t at = lane; at < length; at += strip) {
      const V x = V::load(line + at);
      select(overshoot > 0, box.template range<V>(at).pulled_back(x, V::load(centre + at), shrink, share), x)
          .store(line + at);
    }
  }
}

/// Rotates `Count` lines together, so that each piece of the matrix that is loaded serves them all.
template <std::size_t Count, class T, class V = Lanes<T>>
BLASTOPT_INLINE void rotate_lines(const Layout layout, const T* centred, const T* columns, std::size_t at, T* rotated) {
  V sums[Count] = {};
  for (std::size_t j = 0; j < layout.dimension; ++j) {
    const V column = V::load(columns + layout.matrix_element(at, j));
#pragma GCC unroll 8
    for (std::size_t line = 0; line < Count; ++line) {
      const T* x = centred + line * layout.pitch;
      sums[line] = fma(column, layout.packed ? V::load(x + j * strip + at % strip) : V(x[j]), sums[line]);
    }
  }
#pragma GCC unroll 8
  for (std::size_t line = 0; line < Count; ++line) sums[line].store(rotated + line * layout.pitch + at);
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void rotate(const Layout& layout, const Tile<T>& tile, const T* origin, const T* columns, T* centred,
                            T* rotated) {
  constexpr std::size_t together = 5;
  const std::size_t lines = layout.lines_for(tile.points);
  for (std::size_t line = 0; line < lines; ++line) {
    for (std::size_t at = 0; at < layout.length; at += V::lanes) {
      (V::load(tile.data + line * tile.pitch + at) - V::load(origin + at)).store(centred + line * layout.pitch + at);
    }
  }
  for (std::size_t at = 0; at < layout.length; at += V::lanes) {
    std::size_t start = 0;
    for (; start + together * layout.pitch <= lines * layout.pitch; start += together * layout.pitch) {
      rotate_lines<together>(layout, centred + start, columns, at, rotated + start);
    }
    for (; start < lines * layout.pitch; start += layout.pitch) {
      rotate_lines<1>(layout, centred + start, columns, at, rotated + start);
    }
  }
}

template <class F, class T, class V = Lanes<T>>
BLASTOPT_KERNEL void fold(const Layout& shape, const Tile<T>& tile, const Frame<T>& lines_read, const Patch& patch,
                          T* stripes) {
  const Layout layout = shape;
  const Frame<T> frame = lines_read;
  const Tile<T> lines = tile;
  const Patch piece = patch;
  // With the lanes outermost, everything about a stripe's ends is worked out once for all lines.
  for (std::size_t lane = 0; lane < (layout.packed ? smaller(strip, lines.points) : strip); lane += V::lanes) {
    T* out = stripes + piece.begin / block * F::folds * strip + lane;
    for (std::size_t line = 0; line < piece.lines; ++line, out += layout.blocks * F::folds * strip) {
      store_terms(fold_base_function<F, V>(layout, lines.data + line * lines.pitch, frame, piece.begin + lane), out);
    }
  }
}

/// Replaces the stripes of unpacked lines by their totals, laid out as packed lines leave them.
template <class Folding, class T>
BLASTOPT_KERNEL __attribute__((noinline)) void join_lines(std::size_t points, std::size_t blocks, T* stripes) {
  constexpr std::size_t size = Folding::folds * strip;
  for (std::size_t point = 0; point < points; ++point) {
    const T* from = stripes + point * blocks * size;
    auto total = join_stripes<Folding>(from);
    for (std::size_t b = 1; b < blocks; ++b) total = Folding::join(total, join_stripes<Folding>(from + b * size));
    store_terms(total, stripes + point / strip * size + point % strip);
  }
}

template <class F, class T, class V = Lanes<T>>
BLASTOPT_KERNEL void finish(const Layout& shape, const Tile<T>& points, const Frame<T>& frame, T* stripes, T* values) {
  const Layout layout = shape;
  const Tile<T> tile = points;
  if constexpr (F::folds > 0) {
    if (!layout.packed) join_lines<typename F::Folding>(tile.points, layout.blocks, stripes);
  } else if constexpr (F::any_dimension && V::lanes > 1) {
    // Gathering long points into lanes costs more than it saves.
    if (!layout.packed) return finish<F, T, Scalar<T>>(layout, tile, frame, stripes, values);
  }
  for (std::size_t first = 0; first < tile.points; first += V::lanes) {
    value_of<F, V>(layout, tile, frame, stripes, first).store(values + first);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void apply(Op op, Input<T> a, Input<T> b, Input<T> c, std::size_t count, T* out) {
  with_arithmetic<V>(op, [=](auto function) {
    for (std::size_t at = 0; at < count; at += V::lanes) {
      function(V::load(a.data + (at & a.mask)), V::load(b.data + (at & b.mask)), V::load(c.data + (at & c.mask)))
          .store(out + at);
    }
  });
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void accumulate(Op fold, const T* terms, std::size_t count, T* stripes) {
  for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
    V total = V::load(stripes + lane);
    for (std::size_t at = lane; at < count; at += strip)
      total = fold == Op::sum ? total + V::load(terms + at) : total * V::load(terms + at);
    total.store(stripes + lane);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void distances(const Layout& shape, const T* line, const T* const* others, std::size_t count,
                               const T* weight, const T* index, T* squared) {
  const Layout layout = shape;
  for (std::size_t other = 0; other < count; ++other) {
    const DistanceTerms<V> source{line, others[other], weight};
    T total = 0;
    for (std::size_t start = 0; start < layout.length; start += block) {
      alignas(64) T stripes[strip];
      T* out = layout.packed ? squared + other * strip : stripes;
      for (std::size_t lane = 0; lane < strip; lane += V::lanes) {
        store_terms(fold_stripes<Folds<Sum>, V>(layout, source, start + lane, layout.dimension, index), out + lane);
      }
      if (!layout.packed) total += join_stripes<Folds<Sum>>(out).part[0].raw;
    }
    if (!layout.packed) squared[other] = total;
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void strengths(const T* masses, std::size_t count, T* squared) {
  for (std::size_t at = 0; at < count; at += V::lanes) {
    pull_strength(V::load(masses + at), V::load(squared + at)).store(squared + at);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void attract(const Layout& shape, const Patch& patch, const T* line, const T* const* attractors,
                             const T* strengths, const float* variates, T* acceleration) {
  const Layout layout = shape;
  for (std::size_t at = patch.begin; at < patch.end; at += V::lanes, variates += V::lanes) {
    const V x = V::load(line + at);
    V sum = V::load(acceleration + at);
    for (std::size_t rank = 0; rank < patch.lines; ++rank) {
      const V strength = layout.packed ? V::load(strengths + rank * strip + at % strip) : V(strengths[rank]);
      sum = add_pull(sum, x, V::load(attractors[rank] + at), strength, V::load_floats(variates + rank * layout.length));
    }
    sum.store(acceleration + at);
  }
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void advance(const Layout& layout, const Box<T>& box, const Patch& patch, const T* acceleration,
                             T gravity, const float* inertia, Repair repair, const float* shares, T* position,
                             T* velocity) {
  for (std::size_t line = 0; line < patch.lines; ++line) {
    for (std::size_t at = patch.begin; at < patch.end; at += V::lanes) {
      const std::size_t element = line * layout.pitch + at;
      const std::size_t variate = line * layout.length + at - patch.begin;
      Motion<V> motion{V::load(position + element), V::load(velocity + element)};
      motion.advance(V::load(acceleration + element), gravity, V::load_floats(inertia + variate),
                     box.template range<V>(at), repair, V::load_floats(shares + variate));
      motion.position.store(position + element);
      motion.velocity.store(velocity + element);
    }
  }
}

template <class F, class V = Lanes<double>>
BLASTOPT_KERNEL void local_terms(const double* sites, std::size_t stride, double* out) {
  for (std::size_t at = 0; at < stride; at += V::lanes) {
    const V next = F::neighbours > 0 ? V::load(sites + 2 * stride + at) : V(0);
    const auto terms = F::terms(Site<V>{V::load(sites + stride + at), next, V::load(sites + at)});
    for (std::size_t k = 0; k < F::folds; ++k) terms.part[k].store(out + k * stride + at);
  }
}

template <class V>
BLASTOPT_INLINE void place_lanes(Box<double> box, const double* mean, double scale, std::size_t at, double* row) {
  const Mirrors<V> mirrors(V::load(box.lower + at), V::load(box.upper + at));
  mirrors.folded(V::load(mean + at) + scale * (mirrors.upper - mirrors.lower) * V::load(row + at)).store(row + at);
}

BLASTOPT_KERNEL void place(const Box<double>& bounds, const double* mean, double scale, std::size_t dimension,
                           std::size_t count, double* rows) {
  using V = Lanes<double>;
  const Box<double> box = bounds;
  for (double* row = rows; row < rows + count * dimension; row += dimension) {
    std::size_t at = 0;
    for (; at + V::lanes <= dimension; at += V::lanes) place_lanes<V>(box, mean, scale, at, row);
    for (; at < dimension; ++at) place_lanes<Scalar<double>>(box, mean, scale, at, row);
  }
}

template <class F, class T>
constexpr BaseFunctionKernels<T> kernels_of() {
  if constexpr (F::folds == 0) {
    return {0, 0, nullptr, finish<F, T>};
  } else if constexpr (F::local && std::is_same_v<T, double>) {
    return {F::folds, F::neighbours, fold<F, T>, finish<F, T>, local_terms<F>};
  } else {
    return {F::folds, F::neighbours, fold<F, T>, finish<F, T>};
  }
}

template <class T, class... F>
constexpr BaseFunctionKernels<T> base_function_kernels[] = {kernels_of<F, T>()...};

template <class T, class... F>
constexpr CpuKernels<T> table(BaseFunctionList<F...> /*list*/) {
  return {
      fill_noise, scatter<T>,    step<T>,      redraw<T>,    pull_back<T>, rotate<T>, base_function_kernels<T, F...>,
      apply<T>,   accumulate<T>, distances<T>, strengths<T>, attract<T>,   advance<T>};
}

}  // namespace

constinit const InstructionSet BLASTOPT_TABLE = {table<double>(BaseFunctions{}), table<float>(BaseFunctions{}), place};

}  // namespace blastopt::detail
