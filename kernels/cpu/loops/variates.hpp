// Random variates, many at a time.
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

/// With a large exponent few words move anything. Listing them first spares a branch that no predictor could learn.
template <class V = Lanes<float>>
BLASTOPT_INLINE void fill_shrapnel(const Noise& noise, std::uint64_t first, std::size_t count, float* steps) {
  const Shrapnel<V> shrapnel(noise);
  for (std::size_t done = 0; done < count; done += block) {
    alignas(64) float words[block];
    std::size_t places[block / V::lanes];
    std::size_t listed = 0;
    for_words(noise.key, noise.stream, first + done, smaller(block, count - done), [&](std::size_t at, auto word) {
      V(0).store(steps + done + at);
      V::from_bits(word).store(words + listed * V::lanes);
      places[listed] = done + at;
      listed += any(shrapnel.may_move(word)) ? 1 : 0;
    });
    for (std::size_t k = 0; k < listed; ++k)
      shrapnel.step(V::load(words + k * V::lanes).bits()).store(steps + places[k]);
  }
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
    fill_shrapnel(noise, first, count, room);
  } else if (noise.distribution == Distribution::uniform) {
    fill([](auto word) { return uniform<V>(word); });
  } else {
    // Hashing and transforming in one loop is a quarter slower: the core cannot overlap chains that long.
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
