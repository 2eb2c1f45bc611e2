// From a recipe to a window of one of its lines. A team does this together, and each lane writes its own stripes.
#pragma once

#include "kernels/cuda/device/team.cuh"

namespace blastopt::detail::cuda {

static BLASTOPT_CALLED RandomPage open_page(Key key, Stream stream, std::uint64_t number) {
  return {key, stream, number};
}

/// A table of random words, which calls Philox only when it leaves a page.
class Words {
 public:
  BLASTOPT_DEVICE Words(const Key& key, Stream stream, std::uint64_t page_number, RandomPage page)
      : key_(key), stream_(stream), page_number_(page_number), page_(page) {}
  BLASTOPT_DEVICE Words(const Key& key, Stream stream, std::uint64_t element)
      : Words(key, stream, element / page_size, open_page(key, stream, element / page_size)) {}

  BLASTOPT_DEVICE const RandomPage& page_of(std::uint64_t element) {
    if (element / page_size != page_number_) page_ = open_page(key_, stream_, page_number_ = element / page_size);
    return page_;
  }
  BLASTOPT_DEVICE std::uint32_t operator[](std::uint64_t element) { return page_of(element)[element % page_size]; }
  BLASTOPT_DEVICE float share(std::uint64_t element) { return uniform<Scalar<float>>((*this)[element]).raw; }

 private:
  const Key& key_;
  Stream stream_;
  std::uint64_t page_number_;
  RandomPage page_;
};

static BLASTOPT_CALLED float repair_share(Key key, std::uint64_t element) {
  return noise_at({key, Stream::repair}, element);
}

/// The elements of a line from `begin` on, a multiple of a strip, as far as they fit and exist.
template <class T>
struct Window {
  T* elements;
  std::uint64_t line;  ///< Its number in the recipe.
  std::uint32_t begin;

  [[nodiscard]] BLASTOPT_DEVICE std::uint32_t end(const Layout& layout) const {
    return ::min(static_cast<std::uint32_t>(layout.length), begin + static_cast<std::uint32_t>(window_size + strip));
  }
  [[nodiscard]] BLASTOPT_DEVICE T& operator[](std::uint32_t at) const { return elements[at - begin]; }
  /// The number of this lane's point.
  [[nodiscard]] BLASTOPT_DEVICE std::uint64_t point(const Layout& layout) const {
    return line * layout.per_line + layout.lane_of(lane());
  }
};

template <class Form, class T>
BLASTOPT_DEVICE Box<T> box_of(const Terrain<T>& terrain) {
  return {Form::series(terrain.box.lower), Form::series(terrain.box.upper)};
}

/// Normal variates come in pairs a strip apart, and a line may start with the second of a pair.
template <class Form, class T>
BLASTOPT_DEVICE void bang(const Terrain<T>& terrain, const Recipe<T>& recipe, const Window<T>& window) {
  using V = Scalar<T>;
  const Layout& layout = terrain.layout;
  const std::uint64_t start = window.line * layout.pitch;
  const auto end = static_cast<std::int32_t>(window.end(layout));
  const T* centre = recipe.data;
  const V scale = recipe.scale;
  const Box<T> box = box_of<Form>(terrain);
  const auto step = [&](std::int64_t at, Scalar<float> variate) {
    const Range<V> range = box.template range<V>(at);
    V x = range.step_from(centre[Form::packed(layout) ? at / strip : at], variate.raw, scale);
    if (range.excludes(x)) x = range.redrawn_if_outside(x, repair_share(recipe.noise.key, start + at));
    window[at] = x.raw;
  };
  Words words(recipe.noise.key, Stream::step, recipe.page_number, recipe.page);
  constexpr std::int32_t apart = strip;
  const auto begin = static_cast<std::int32_t>(window.begin);
#pragma unroll 1
  for (auto run = begin - static_cast<std::int32_t>((start + begin) % noise_run); run < end; run += noise_run) {
    const RandomPage& page = words.page_of(start + run);
    const std::uint32_t first_counter = page.counter_at((start + run) % page_size + lane());
    const std::int64_t first = run + static_cast<std::int32_t>(lane());
#pragma unroll(Form::is_narrow ? 2 : 1)
    for (std::int32_t k = 0; k < apart; k += Form::width()) {
      const std::uint32_t counter = first_counter + k * page.stride();
      const auto pair = normal_pair<Scalar<float>>(page.hash(counter), page.hash(counter + apart * page.stride()));
      if (run >= begin && first + k < end) step(first + k, pair.first);
      if (first + k + apart < end) step(first + k + apart, pair.second);
    }
  }
}

/// Every source but a bang. Shrapnel is not yet pulled back.
template <class Form, class T>
BLASTOPT_DEVICE void place(const Terrain<T>& terrain, const Recipe<T>& recipe, const Window<T>& window) {
  using V = Scalar<T>;
  const Layout& layout = terrain.layout;
  const auto fill = [&](const auto& coordinate) {
    const std::uint32_t end = window.end(layout);
#pragma unroll 1
    for (std::uint32_t at = window.begin + lane(); at < end; at += Form::width()) window[at] = V(coordinate(at)).raw;
  };
  const auto range = [box = box_of<Form>(terrain)](std::uint32_t at) { return box.template range<V>(at); };
  const std::uint64_t start = window.line * layout.pitch;
  const T* data = recipe.data;
  Words words(recipe.noise.key, Stream::step, recipe.page_number, recipe.page);
  if (recipe.source == Source::shrapnel) {
    const Shrapnel<Scalar<float>> shrapnel(recipe.noise);
    const V scale = recipe.scale;
    fill([&](std::uint32_t at) {
      const std::uint32_t word = words[start + at];
      const float variate = shrapnel.may_move(word) ? shrapnel.step(shrapnel.logarithm(word), word).raw : 0;
      return range(at).step_from(data[coordinate_at<Form>(layout, at)], variate, scale);
    });
  } else if (recipe.source == Source::agents) {
    data += (window.line - recipe.first_line) * layout.pitch;
    fill([&](std::uint32_t at) { return data[at]; });
  } else if (recipe.source == Source::points) {
    // It wraps round for a lane before the first.
    const std::uint64_t row = window.point(layout) - recipe.first_line * layout.per_line - recipe.skipped;
    const bool given = row < recipe.count;
    fill([&](std::uint32_t at) { return given ? data[row * layout.dimension + coordinate_at<Form>(layout, at)] : 0; });
  } else if (recipe.source == Source::array) {
    const std::uint64_t row = window.point(layout);
    const bool given = row < recipe.first_line * layout.per_line + recipe.count;
    fill([&](std::uint32_t at) {
      return given ? terrain.given_points.template get<T>(row, coordinate_at<Form>(layout, at)) : 0;
    });
  } else if (recipe.source == Source::scan) {
    const std::uint64_t scanned = window.point(layout) / recipe.levels;
    const std::uint32_t level = window.point(layout) % recipe.levels;
    fill([&](std::uint32_t at) {
      const std::uint32_t d = coordinate_at<Form>(layout, at);
      return d == scanned ? range(at).grid(level, recipe.levels) : V(data[d]);
    });
  } else {
    fill([&](std::uint32_t at) { return range(at).at(words.share(start + at)); });
  }
}

template <class Form, class T>
BLASTOPT_DEVICE void generate(const Terrain<T>& terrain, const Recipe<T>& recipe, const Window<T>& window) {
  sync_team();  // Some lanes may still be reading it.
  if (recipe.source == Source::bang) {
    bang<Form>(terrain, recipe, window);
  } else {
    place<Form>(terrain, recipe, window);
  }
}

/// Repairs shrapnel, given its whole point's overshoot. Only the lanes of a point that has strayed need call it.
template <class T>
BLASTOPT_CALLED void pull_back(const Terrain<T>& terrain, const Recipe<T>& recipe, Window<T> window, T overshoot) {
  using V = Scalar<T>;
  const Layout& layout = terrain.layout;
  const V share = repair_share(recipe.noise.key, window.point(layout));
  const V shrink = 1 / V(overshoot);
#pragma unroll 1
  for (std::uint32_t at = window.begin + lane(); at < window.end(layout); at += lanes()) {
    const Range<V> range = terrain.box.template range<V>(at);
    window[at] = range.pulled_back(window[at], recipe.data[coordinate_at<AnyForm>(layout, at)], shrink, share).raw;
  }
}

/// Makes a window whole, for all of the team to read.
template <class T>
BLASTOPT_CALLED void remake(const Terrain<T>& terrain, const Recipe<T>& recipe, Window<T> window, T overshoot) {
  generate<AnyForm>(terrain, recipe, window);
  if (overshoot > 0) pull_back(terrain, recipe, window, overshoot);
  sync_team();
}

/// Adds one window's share of the product to a window of the rotated line.
template <class T>
BLASTOPT_CALLED void add_rotated(const Terrain<T>& terrain, Window<T> plain, Window<T> rotated) {
  using V = Scalar<T>;
  const Layout& layout = terrain.layout;
  const std::uint32_t own = layout.lane_of(lane());
  const std::uint32_t plain_end = smaller(plain.begin + window_size, layout.length);
#pragma unroll 1
  for (std::uint32_t at = rotated.begin + lane(); at < rotated.end(layout); at += lanes()) {
    V sum = plain.begin == 0 ? 0 : rotated[at];
    const T* matrix = terrain.rotation + layout.matrix_element(at, plain.begin);
#pragma unroll 4
    for (std::uint32_t from = plain.begin; from < plain_end; from += layout.per_line, matrix += strip)
      sum = fma(V(*matrix), V(plain[from + own]) - terrain.origin[from], sum);
    rotated[at] = sum.raw;
  }
}

/// As `remake`, for a window of the rotated line, which follows the window for the line itself. A short line is there
/// already, and a long one passes through it piece by piece.
template <class T>
BLASTOPT_CALLED void remake_rotated(const Terrain<T>& terrain, const Recipe<T>& recipe, Window<T> rotated,
                                    T overshoot) {
  sync_team();
  for (Window<T> plain{rotated.elements - terrain.window, rotated.line, 0}; plain.begin < terrain.layout.length;
       plain.begin += window_size) {
    if (terrain.layout.length > window_size) remake(terrain, recipe, plain, overshoot);
    add_rotated(terrain, plain, rotated);
  }
  sync_team();
}

}  // namespace blastopt::detail::cuda
