// Recipes into lines on the device, with a thread for each element.
#pragma once

#include "kernels/cuda/runtime.cuh"
#include "kernels/fold.hpp"

namespace blastopt::detail::BLASTOPT_DEVICE {

/// A group's share of one launch.
template <class T>
struct Part {
  Source source;
  Noise noise;
  T scale;
  std::size_t levels;
  std::size_t start;       ///< Its first line in the launch,
  std::size_t first_line;  ///< and that line's number in its recipe.
  std::size_t skipped;     ///< Points in that line before the wanted ones.
  std::size_t count;
  std::size_t data;  ///< Where its centre or its rows are among the uploaded numbers.
  const T* agents;
};

/// The lines of one launch, from any number of groups.
template <class T>
struct Wave {
  Layout layout;
  Box<T> box;
  const Part<T>* parts;
  std::size_t part_count;
  const T* data;
  T* lines;
  std::size_t line_count;

  [[nodiscard]] BLASTOPT_INLINE std::size_t elements() const { return line_count * layout.pitch; }
  /// The wanted points, and the others that share their lines.
  [[nodiscard]] BLASTOPT_INLINE std::size_t slots() const { return line_count * layout.per_line; }
  [[nodiscard]] BLASTOPT_INLINE std::size_t first_slot(const Part<T>& part) const {
    return part.start * layout.per_line + part.skipped;
  }

  [[nodiscard]] BLASTOPT_INLINE const Part<T>& part_of(std::size_t line) const {
    std::size_t low = 0;
    for (std::size_t high = part_count; high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (parts[middle].start <= line ? low : high) = middle;
    }
    return parts[low];
  }
};

/// Where a thread is in its launch and in its recipe.
template <class T>
struct Element {
  std::size_t line;
  std::size_t at;
  const Part<T>& part;
  std::size_t coordinate;
  std::size_t recipe_line;
  std::size_t point;  ///< In the recipe.

  BLASTOPT_INLINE Element(const Wave<T>& wave, std::size_t thread)
      : line(thread / wave.layout.pitch),
        at(thread % wave.layout.pitch),
        part(wave.part_of(line)),
        coordinate(wave.layout.line_of(at)),
        recipe_line(part.first_line + line - part.start),
        point(recipe_line * wave.layout.per_line + wave.layout.lane_of(at)) {}
};

template <class T>
struct Generate {
  using V = Scalar<T>;
  Wave<T> wave;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const Element<T> element(wave, thread);
    wave.lines[thread] = element.at < wave.layout.length ? coordinate(element).raw : 0;
  }

  [[nodiscard]] BLASTOPT_INLINE V coordinate(const Element<T>& element) const {
    const Layout& layout = wave.layout;
    const Part<T>& part = element.part;
    if (part.source == Source::agents) return part.agents[element.recipe_line * layout.pitch + element.at];
    if (part.source == Source::points) {
      const std::size_t row = element.point - part.first_line * layout.per_line - part.skipped;  // Wraps if skipped.
      return row < part.count ? wave.data[part.data + row * layout.dimension + element.coordinate] : 0;
    }
    const Range<V> range = wave.box.template range<V>(element.at);
    if (part.source == Source::scan) {
      if (element.point / part.levels != element.coordinate) return wave.data[part.data + element.coordinate];
      return range.grid(element.point % part.levels, part.levels);
    }
    const std::uint64_t number = element.recipe_line * layout.pitch + element.at;
    const V variate = noise_at(part.noise, number);
    if (part.source == Source::uniform) return range.at(variate);
    const V x = range.step_from(wave.data[part.data + element.coordinate], variate, part.scale);
    if (part.source == Source::shrapnel || !range.excludes(x)) return x;
    return range.redrawn_if_outside(x, noise_at({part.noise.key, Stream::repair}, number));
  }
};

template <class T>
struct OvershootStripe {
  using V = Scalar<T>;
  Wave<T> wave;

  BLASTOPT_INLINE Terms<V> operator()(std::size_t line, std::size_t first) const {
    const OvershootTerms<V> source{wave.box, wave.lines + line * wave.layout.pitch};
    return Stripes<V>(wave.layout, first, wave.layout.dimension).template fold<Folds<Largest>>(source);
  }
};

template <class T>
struct PullBack {
  using V = Scalar<T>;
  Wave<T> wave;
  const T* overshoots;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const Element<T> element(wave, thread);
    const Part<T>& part = element.part;
    const V overshoot = overshoots[element.line * wave.layout.per_line + wave.layout.lane_of(element.at)];
    if (part.source != Source::shrapnel || element.at >= wave.layout.length || !(overshoot > 0)) return;
    const V share = noise_at({part.noise.key, Stream::repair}, element.point);
    wave.box.template range<V>(element.at)
        .pulled_back(wave.lines[thread], wave.data[part.data + element.coordinate], 1 / overshoot, share)
        .store(wave.lines + thread);
  }
};

template <class T>
struct Rotate {
  using V = Scalar<T>;
  Layout layout;
  const T* lines;
  Series<T> origin;
  const T* matrix;
  T* rotated;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const std::size_t at = thread % layout.pitch;
    const T* x = lines + (thread - at) + layout.lane_of(at);
    V sum = 0;
    for (std::size_t j = 0; j < layout.dimension; ++j) {
      const std::size_t from = j * layout.per_line;
      sum = fma(V(matrix[layout.matrix_element(at, j)]), V(x[from]) - origin[from], sum);
    }
    sum.store(rotated + thread);
  }
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
