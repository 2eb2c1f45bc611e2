// The fuzzers' property, on seeded mutations of good input.
#include <random>

#include "tests/fuzz/readers.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

void mutate_and_feed(const std::string& sample, bool (*feed)(std::string_view), int rounds) {
  ASSERT_TRUE(feed(sample));
  std::mt19937_64 random(sample.size());
  int refusals = 0;
  for (int round = 0; round < rounds; ++round) {
    std::string bytes = sample;
    for (std::uint64_t edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
      const std::size_t at = random() % bytes.size();
      const std::size_t from = random() % bytes.size();
      const std::uint64_t kind = random() % 4;
      if (kind == 0) bytes[at] = static_cast<char>(random());
      if (kind == 1) bytes[at] = bytes[from];
      if (kind == 2) bytes.insert(at, bytes.substr(from, random() % 8));
      if (kind == 3) bytes.erase(at, random() % 4);
    }
    ASSERT_NO_THROW(refusals += feed(bytes) ? 0 : 1) << quote(bytes);
  }
  EXPECT_GT(refusals, 0);
  EXPECT_LT(refusals, rounds);
}

TEST(Readers, Csv) { mutate_and_feed("Title 1\n,a,b\n0,1.5,\"-2\"\n1,3e4,nan\n", feed_csv, 20'000); }
TEST(Readers, Npy) { mutate_and_feed(format_npy(Numbers{1, 2}), feed_npy, 20'000); }
TEST(Readers, Formula) {
  mutate_and_feed("sum(x^2 - cos(2*pi*x[i+1]) / prod(i)) + where(x1 <= x[n], 2**x2, -e)", feed_formula, 10'000);
}

TEST(Readers, Checkpoint) {
  for (const SearchSpec& search : fuzzed_searches())
    mutate_and_feed(sample_checkpoint(search), feed_checkpoint, search.budget > 1000 ? 400 : 1500);
}

}  // namespace
}  // namespace blastopt::detail
