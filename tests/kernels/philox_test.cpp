#include "kernels/philox.hpp"

#include <random>

#include "tests/support.hpp"

#ifdef BLASTOPT_HAS_RANDOM123
#define R123_USE_SSE 0
#include <Random123/philox.h>
#endif

namespace blastopt::detail {
namespace {

TEST(Philox, MatchesRandom123) {
#ifdef BLASTOPT_HAS_RANDOM123
  std::mt19937_64 random(2011);
  const auto low = [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); };
  for (int k = 0; k < 10'000; ++k) {
    const Key key{random(), random() >> 8};
    const std::uint64_t position = random();
    const auto stream = static_cast<std::uint8_t>(random() % 7);
    const auto expected = r123::Philox4x32()(
        {{low(position), low(position >> 32), low(key.draw), low(key.draw >> 32) | std::uint32_t{stream} << 24}},
        {{low(key.seed), low(key.seed >> 32)}});
    ASSERT_EQ(philox(key, static_cast<Stream>(stream), position), expected[0] | std::uint64_t{expected[1]} << 32);
  }
#else
  GTEST_SKIP() << "Random123 is not installed";
#endif
}

// A quick guard; scripts/test-randomness runs the battery. Each lag gets a chi-squared test of a byte of two words.
TEST(RandomWords, PairsAreEvenlySpreadAtEveryLagThatKernelsMeet) {
  constexpr std::size_t pages = 500;
  constexpr double cells = 1 << 16;
  for (const std::size_t lag : {1, 2, 16, 32, 2048}) {
    for (const int shift : {0, 24}) {
      Numbers counts(1 << 16);
      for (std::uint64_t draw = 0; draw < pages; ++draw) {
        const RandomPage page({5, draw}, Stream::step, 0);
        for (std::size_t place = 0; place < page_size; ++place) {
          if ((place & lag) == 0) ++counts[(page[place] >> shift & 255) << 8 | (page[place + lag] >> shift & 255)];
        }
      }
      const double expected = pages * page_size / 2.0 / cells;
      double statistic = 0;
      for (const double count : counts) statistic += (count - expected) * (count - expected) / expected;
      EXPECT_NEAR(statistic, cells - 1, 5 * std::sqrt(2 * cells)) << lag << ", " << shift;
    }
  }
}

// Ties the vector code, and the order of its words, to the scalar code. The points reach across the end of a page.
TEST(Philox, EveryBackendDrawsTheSameTableEvenPast32Bits) {
  for (const Hardware& hardware : every_backend()) {
    const Rig rig({.function = "sphere", .dimension = 37, .bounds = {{0, 1}}}, hardware);
    const Group group = Group::uniform(SIZE_MAX, {~0ULL, 1ULL << 40}).slice((1ULL << 36) + 80, 9);
    const Numbers rows = rig.rows(group);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      ASSERT_EQ(rows[k], noise_at(group.noise(), (group.first + k / 37) * 48 + k % 37)) << label(hardware);
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
