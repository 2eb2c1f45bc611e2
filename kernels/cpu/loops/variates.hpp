// Random variates, many at a time.
//
// Hashing, transforming and stepping are short loops over a buffer in the nearest cache. As one loop they are a quarter
// slower, because a core cannot overlap chains of dependent steps that are so long.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

static BLASTOPT_INLINE Lanes<float>::Bits lane_offsets() {
#ifdef BLASTOPT_ISA
  return Lanes<float>::Bits::lane_numbers();
#else
  return 0;
#endif
}

/// Out of line, or the compiler would hoist Philox's round keys out of a loop that seldom repeats, and spill them.
BLASTOPT_KERNEL RandomPage open_page(Key key, Stream stream, std::uint64_t number) { return {key, stream, number}; }

/// Calls use(at, words) for the `count` random words of a table from `first` on. Both are whole strips.
template <class Use, class Words = Lanes<float>::Bits>
BLASTOPT_INLINE void for_words(Key key, Stream stream, std::uint64_t first, std::size_t count, const Use& use) {
  for (std::size_t at = 0; at < count;) {
    const RandomPage page = open_page(key, stream, (first + at) / page_size);
    const std::size_t place = (first + at) % page_size;
    Words counter = lane_offsets() * page.stride() + page.counter_at(place);
    for (const std::size_t end = smaller(count, at + page_size - place); at < end; at += Lanes<float>::lanes) {
      use(at, page.hash(counter));
      counter = counter + static_cast<std::uint32_t>(Lanes<float>::lanes * page.stride());
    }
  }
}

/// Takes at most a block.
template <class V = Lanes<float>>
BLASTOPT_INLINE void fill_shrapnel(const Noise& noise, std::uint64_t first, std::size_t count, float* steps) {
  const Shrapnel<V> shrapnel(noise);
  alignas(64) float words[block];
  alignas(64) float logarithms[block];
  const auto transform = [&](std::size_t listed, const auto& place_of) {
    for (std::size_t at = 0; at < listed; at += V::lanes)
      shrapnel.logarithm(V::load(words + at).bits()).store(logarithms + at);
    for (std::size_t at = 0; at < listed; at += V::lanes)
      shrapnel.step(V::load(logarithms + at), V::load(words + at).bits()).store(steps + place_of(at));
  };
  // Below this, most strips have a word that moves its coordinate.
  constexpr float large_exponent = 600;
  if (noise.exponent * noise.window < large_exponent) {
    for_words(noise.key, noise.stream, first, count,
              [&](std::size_t at, auto word) { V::from_bits(word).store(words + at); });
    return transform(count, [](std::size_t at) { return at; });
  }
  // Listing the few that do spares a branch that no predictor could learn.
  std::size_t places[block / V::lanes];
  std::size_t listed = 0;
  for_words(noise.key, noise.stream, first, count, [&](std::size_t at, auto word) {
    V(0).store(steps + at);
    V::from_bits(word).store(words + listed * V::lanes);
    places[listed] = at;
    listed += any(shrapnel.may_move(word)) ? 1 : 0;
  });
  transform(listed * V::lanes, [&](std::size_t at) { return places[at / V::lanes]; });
}

/// As InstructionSet::noise.
template <class V = Lanes<float>>
BLASTOPT_KERNEL const float* fill_noise(const Noise& request, std::uint64_t first, std::size_t count, float* room) {
  const Noise noise = request;
  const std::size_t run = noise.distribution == Distribution::normal ? noise_run : strip;
  const std::size_t skipped = first & (run - 1);
  first -= skipped;
  count = (skipped + count + run - 1) & ~(run - 1);
  const auto fill = [&](const auto& variate) {
    for_words(noise.key, noise.stream, first, count,
              [&](std::size_t at, auto word) { variate(word).store(room + at); });
  };
  if (noise.distribution == Distribution::shrapnel) {
    for (std::size_t done = 0; done < count; done += block)
      fill_shrapnel(noise, first + done, smaller(block, count - done), room + done);
  } else if (noise.distribution == Distribution::uniform) {
    fill([](auto word) { return uniform<V>(word); });
  } else {
    fill([](auto word) { return V::from_bits(word); });
  }
  if (noise.distribution == Distribution::exponential) {
    for (float* at = room; at < room + count; at += V::lanes) exponential<V>(V::load(at).bits()).store(at);
  } else if (noise.distribution == Distribution::normal) {
    for (float* pairs = room; pairs < room + count; pairs += noise_run) {
      for (float* at = pairs; at < pairs + strip; at += V::lanes) {
        const auto pair = normal_pair<V>(V::load(at).bits(), V::load(at + strip).bits());
        pair.first.store(at);
        pair.second.store(at + strip);
      }
    }
  }
  return room + skipped;
}

/// The variates of a patch, laid out as its lines are. They never leave the nearest cache.
class PatchNoise {
 public:
  /// `element` is the place in the table of the first line's first variate.
  BLASTOPT_INLINE const float* draw(const Noise& noise, std::uint64_t element, const Layout& layout,
                                    const Patch& patch) {
    return fill_noise(noise, element + patch.begin, (patch.lines - 1) * layout.pitch + patch.width(), room_);
  }

 private:
  alignas(64) float room_[patch_size + noise_run];
};

}  // namespace blastopt::detail
