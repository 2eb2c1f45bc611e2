// Many points into a few numbers, so that little has to come back to the host.
#pragma once

#include "kernels/cuda/generation.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {

/// `width` threads share each part, and each finds the best of every width-th value.
template <class T>
struct BestOfStripe {
  Wave<T> wave;
  const T* values;
  bool maximize;
  std::size_t width;
  Best* candidates;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const Part<T>& part = wave.parts[thread / width];
    const T* own = values + wave.first_slot(part);
    Best best;
    for (std::size_t k = thread % width; k < part.count; k += width) best.offer(k, cost_of(own[k], maximize));
    candidates[thread] = best;
  }
};

struct BestOfPart {
  const Best* candidates;
  std::size_t width;
  Best* best;

  BLASTOPT_INLINE void operator()(std::size_t part) const {
    Best winner;
    for (const Best* other = candidates + part * width; other < candidates + (part + 1) * width; ++other) {
      if (other->cost < winner.cost || (other->cost == winner.cost && other->index < winner.index)) winner = *other;
    }
    best[part] = winner;
  }
};

/// Its lines are pairs: each line of points with each anchor.
template <class T>
struct AnchorStripe {
  using V = Scalar<T>;
  Layout layout;
  const T* lines;
  const T* anchors;
  std::size_t anchor_count;
  Series<T> to_unit_box;

  BLASTOPT_INLINE Terms<V> operator()(std::size_t pair, std::size_t first) const {
    const DistanceTerms<V> source{lines + pair / anchor_count * layout.pitch,
                                  anchors + pair % anchor_count * layout.pitch, to_unit_box};
    return Stripes<V>(layout, first, layout.dimension).template fold<Folds<Sum>>(source);
  }
};

template <class T>
struct NearestAnchor {
  Layout layout;
  const T* squared;
  std::size_t anchor_count;
  T* least;

  BLASTOPT_INLINE void operator()(std::size_t slot) const {
    const T* own = squared + layout.line_of(slot) * anchor_count * layout.per_line + layout.lane_of(slot);
    Scalar<T> nearest = infinity;
    for (std::size_t anchor = 0; anchor < anchor_count; ++anchor) nearest = min(nearest, own[anchor * layout.per_line]);
    nearest.store(least + slot);
  }
};

/// A thread for each coordinate of each run of points. A run that began in an earlier launch goes on from `carried`.
template <class T>
struct SumRuns {
  Wave<T> wave;
  const double* weights;
  std::size_t into_run;  ///< Points of the first run that earlier launches took.
  const double* carried;
  double* partials;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const Layout& layout = wave.layout;
    const Part<T>& part = wave.parts[0];
    const std::size_t run = thread / layout.dimension;
    const std::size_t d = thread % layout.dimension;
    double sum = run == 0 && into_run > 0 ? carried[d] : 0;
    const std::size_t end = smaller((run + 1) * weighted_run - into_run, part.count);
    for (std::size_t k = run == 0 ? 0 : run * weighted_run - into_run; k < end; ++k) {
      sum += weights[k] * wave.lines[layout.start_of(part.skipped + k) + d * layout.per_line];
    }
    partials[thread] = sum;
  }
};

/// Adds the finished runs to the sum, and carries an unfinished last one.
struct AddRuns {
  std::size_t dimension;
  const double* partials;
  std::size_t runs;
  std::size_t finished;
  bool first_launch;
  double* carried;
  double* sum;

  BLASTOPT_INLINE void operator()(std::size_t d) const {
    double total = first_launch ? 0 : sum[d];
    for (std::size_t run = 0; run < finished; ++run) total += partials[run * dimension + d];
    sum[d] = total;
    carried[d] = partials[(runs - 1) * dimension + d];
  }
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
