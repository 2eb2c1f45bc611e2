#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

TEST(Gem, SolvesShiftedRastriginWithItsDefaults) {
  const Problem problem = make_problem({.function = "rastrigin", .dimension = 100, .shift_seed = 1});
  EXPECT_LT(Solver(problem, {.algorithm = "gem", .budget = 300'000, .seed = 1}, {}).solve().best_value(), 1e-8);
}

TEST(Gem, ThrowsNoShrapnelIntoTheTerritoryOfABetterGrenade) {
  const Assignments settings = {{"grenades", "2"}, {"territory", "0.8"}, {"reduction", "1"}, {"iterations", "50"}};
  const auto batches = batches_of({{-1, 1}, {-1, 1}}, {.algorithm = "gem", .settings = settings, .seed = 1});
  ASSERT_EQ(batches.size(), 101);

  // The first grenade stands on the best point that either has found when its turn ends.
  Numbers leader = {-1, -1};
  for (std::size_t turn = 0; turn < batches.size(); ++turn) {
    const Numbers standing = leader;
    for (std::size_t at = 0; at < batches[turn].size(); at += 2) {
      const Numbers x = {batches[turn][at], batches[turn][at + 1]};
      if (turn > 0 && turn % 2 == 0) {
        ASSERT_GE(std::hypot(x[0] - standing[0], x[1] - standing[1]), 0.8 - 1e-12) << turn;
      }
      if (bowl(x) < bowl(leader)) leader = x;
    }
  }
}

TEST(Gem, EndsWhenTerritoriesDoNotFit) {
  const Assignments settings = {{"grenades", "20"}, {"territory", "100"}, {"reduction", "1"}, {"iterations", "5"}};
  Solver solver(make_problem({.function = "himmelblau"}), {.algorithm = "gem", .settings = settings, .seed = 1}, {});
  EXPECT_EQ(solver.solve().stop(), Stop::finished);
  EXPECT_EQ(solver.run().evaluations(), 20 + 5 * 10);
}

}  // namespace
}  // namespace blastopt::detail
