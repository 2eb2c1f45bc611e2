// The parts that CMA-ES and the search for peaks are made of, each on its own.
#include <numeric>

#include "host/algorithms/peaks/basin_search.hpp"
#include "host/algorithms/peaks/clustering.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

/// Stands in for the driver.
struct Stage {
  Rig rig;
  KeyStream keys{1};
  Standing standing;
  Context context;

  explicit Stage(const ProblemSpec& spec, double tolerance = infinity)
      : rig(spec, {"scalar", 1}),
        standing(*rig.evaluator, TieRule{1e-8}, tolerance, 1'000'000),
        context{*rig.evaluator, keys, standing, [] { return false; }} {}

  template <class Part>
  Numbers costs_asked_by(Part& part) {
    Batch batch;
    part.ask(batch);
    Numbers costs;
    for (const Group& group : batch.groups) {
      for (std::size_t k = 0; k < group.count; ++k) {
        const double cost = costs.emplace_back(rig.values(group.slice(k, 1))[0]);
        if (cost < context.standing.best.cost()) context.standing.best.replace(rig.rows(group.slice(k, 1)), cost, {});
      }
    }
    context.standing.note_typical(costs);
    context.standing.update(1'000'000);
    return costs;
  }
};

const ProblemSpec two_wells = formula("(x1^2 - 1)^2 + x2^2", 2);

// The figures are from the formulas of Akimoto's dd-CMA code, worked out in Python.
TEST(StrategyParameters, AreThoseOfDdCma) {
  const StrategyParameters full(10, default_population(10), false);
  ASSERT_EQ(full.weights.size(), 10);
  const Numbers found = {full.mu_eff,     full.c_sigma,    full.d_sigma,
                         full.c_1,        full.c_mu,       full.c_c,
                         full.weights[0], full.weights[9], StrategyParameters(10, 10, true).c_1};
  const Numbers expected = {3.1672992814107017,   0.28442858794636744,  1.2844285879463675,
                            0.012483612255094454, 0.022674721656731137, 0.0994225026402103,
                            0.45627264690340597,  -0.5169459492760883,  0.03884389526869585};
  for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k], expected[k], 1e-13) << k;
}

// In the first generation C is the identity and the paths are 0, so the tutorial's equations can be followed from the
// points alone.
TEST(Descent, MakesTheTutorialsFirstUpdate) {
  Stage stage(formula("(x1 - 1)^2 + 9 * (x2 + x1)^2", 2, {-50, 50}));
  constexpr double sigma = 0.01;
  constexpr double width = 100;
  std::optional<Descent> descent(std::in_place, stage.context, Launch{{{2, 3}}, sigma});
  const Numbers costs = stage.costs_asked_by(*descent);
  std::vector<std::size_t> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return costs[k]; });

  const StrategyParameters p(2, costs.size(), false);
  Numbers y_w(2);
  double rank_mu = 0;  // Off the diagonal.
  for (std::size_t place = 0; place < order.size(); ++place) {
    const std::span<const double> x = descent->point(order[place]);
    const Numbers y = {(x[0] - 2) / (sigma * width), (x[1] - 3) / (sigma * width)};
    const double w = p.weights[place];
    for (const std::size_t d : {0, 1}) y_w[d] += std::max(w, 0.0) * y[d];
    rank_mu += (w >= 0 ? w : w * 2 / squared_length(y)) * y[0] * y[1];
  }
  const double gamma = p.c_sigma * (2 - p.c_sigma);
  const double p_sigma_length = std::sqrt(gamma * p.mu_eff * squared_length(y_w));
  const bool h_sigma = p_sigma_length * p_sigma_length / gamma / 2 < 2 + 4.0 / 3;
  const double rank_one = h_sigma ? p.c_c * (2 - p.c_c) * p.mu_eff * y_w[0] * y_w[1] : 0;

  descent->tell(costs);
  Serializer saved;
  Descent::serialize(saved, stage.context, descent);
  Serializer state(saved.bytes(), "it");
  const auto stored = [&](const char* name) {
    Numbers numbers;
    state.field(name, numbers);
    return numbers;
  };
  EXPECT_NEAR(stored("mean")[0], 2 + sigma * width * y_w[0], 1e-12);
  EXPECT_NEAR(stored("mean")[1], 3 + sigma * width * y_w[1], 1e-12);
  EXPECT_NEAR(stored("covariance")[1], p.c_1 * rank_one + p.c_mu * rank_mu, 1e-12);
  EXPECT_NEAR(stored("sigma")[0],
              sigma * std::exp(p.c_sigma / p.d_sigma * (p_sigma_length / p.chi_n - std::sqrt(gamma))), 1e-14);
}

TEST(Descent, LaunchedFromAKnownPointKeepsToItsBasin) {
  Stage stage(formula("min((x1 - 1)^2 + x2^2, 1000 * ((x1 + 1)^2 + x2^2) - 1)", 2));
  Descent descent(stage.context, {{{-1.01, 0}, -0.9}, 0.3});
  for (int generation = 0; generation < 1000 && !descent.converged(); ++generation)
    descent.tell(stage.costs_asked_by(descent));
  EXPECT_TRUE(descent.converged());
  EXPECT_NEAR(descent.best().x[0], -1, 1e-8);
}

TEST(Archive, KnowsWhichEntriesAreOptimaAndWhichToHopFrom) {
  Stage stage(two_wells, 0.5);
  stage.context.standing.best.replace({1, 0}, 0, {});
  Archive archive(stage.context);
  archive.add({{1, 0}, 0}, Ending::settled, 0);
  archive.add({{-1, 0}, 0.4}, Ending::rough, 0);
  archive.add({{1, 0.5}, 0.3}, Ending::scouted, 0);
  archive.add({{2, 2}, 13}, Ending::settled, 0);
  archive.add({{0, 0}, infinity}, Ending::settled, 0);
  ASSERT_EQ(archive.size(), 4);
  EXPECT_EQ(archive.nearest_optima(Numbers{2, 2}, 9), (std::vector<std::uint32_t>{0}));
  EXPECT_EQ(archive.nearest_minima(Numbers{2, 2}, 9), (std::vector<std::uint32_t>{3, 0, 1}));
  // Entry 2 is lower, but four times as near the optimum.
  EXPECT_EQ(archive.most_promising({}), 1);
  archive.note_tries(1, 5);
  EXPECT_EQ(archive.most_promising({}), 2);

  archive.merge(1, {{-1.2, 0}, 0.45}, Ending::settled);
  EXPECT_FALSE(archive.is_optimum(1));
  archive.merge(1, {{-0.9, 0}, 0.1}, Ending::settled);
  EXPECT_TRUE(archive.is_optimum(1));
  EXPECT_EQ(archive[1].x, (Numbers{-0.9, 0}));
}

TEST(HillValleyClustering, GivesOneLeaderForEachBasinThatIsNotKnown) {
  for (const bool right_is_known : {false, true}) {
    Stage stage(formula("(x1^2 - 1)^2", 1, {-2, 2}), /*tolerance=*/0);
    Archive archive(stage.context);
    if (right_is_known) archive.add({{1}, 0}, Ending::settled, 0);
    HillValleyClustering clustering(stage.context, {});
    for (clustering.begin({}); clustering.busy();) {
      const Numbers costs = stage.costs_asked_by(clustering);
      std::span<const double> left = costs;
      clustering.tell(left, archive);
      EXPECT_TRUE(left.empty());
    }
    Numbers sides;
    while (clustering.has_leader()) sides.push_back(std::copysign(1, clustering.take_leader().from.x[0]));
    std::ranges::sort(sides);
    EXPECT_EQ(sides, (right_is_known ? Numbers{-1} : Numbers{-1, 1}));
  }
}

TEST(BasinSearch, EntersEachMinimumOnce) {
  Stage stage(two_wells);
  Archive archive(stage.context);
  BasinSearch search(stage.context, archive);
  std::vector<bool> found;
  for (const double x1 : {0.8, 1.3, -0.8}) {
    const Numbers x = {x1, 0.3};
    search.start_in_cluster({{x, stage.rig.values(x)[0]}, 0.02});
    found.push_back(false);
    while (!search.idle()) {
      const Numbers costs = stage.costs_asked_by(search);
      std::span<const double> left = costs;
      found.back() = search.tell(left);
    }
  }
  EXPECT_EQ(found, (std::vector{true, false, true}));
  ASSERT_EQ(archive.size(), 2);
  EXPECT_NEAR(archive[0].x[0], 1, 1e-6);
  EXPECT_NEAR(archive[1].x[0], -1, 1e-6);
}

}  // namespace
}  // namespace blastopt::detail
