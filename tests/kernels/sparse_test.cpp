#include "kernels/sparse.hpp"

#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

TEST(SparseShrapnel, KeepsTheDistributionOfEveryStepAbove1e16) {
  constexpr std::size_t dimension = 50;
  constexpr std::size_t pieces = 40'000;
  const Numbers lower(dimension, -1);
  const Numbers upper(dimension, 1);
  const Numbers centre(dimension, 0);
  for (const double exponent : {1.0, 30.0, 2000.0}) {
    Changes changes;
    SparseShrapnel(widest_instruction_set(), lower, upper)
        .draw(Group::shrapnel(pieces, {3}, centre.data(), 0.25, exponent), std::log(0.5), changes);
    ASSERT_EQ(changes.ends.size(), pieces);
    const auto share_above = [&](double step) { return 1 - std::pow(step / 0.5, 1 / exponent); };
    const auto expect_count = [&](double trials, double share, auto counts) {
      double count = 0;
      for (std::size_t k = 0; k < changes.ends.back(); ++k) count += counts(k) ? 1 : 0;
      EXPECT_NEAR(count, trials * share, 5 * std::sqrt(trials * share * (1 - share)) + 1) << exponent;
    };
    for (const double step : {1.01e-16, 1e-12, 1e-6, 0.01, 0.4}) {
      for (const double sign : {-1, 1})
        expect_count(pieces * dimension, share_above(step) / 2,
                     [&](std::size_t k) { return sign * changes.values[k] > step; });
    }
    for (const std::uint32_t d : {0, 1, 49})
      expect_count(pieces, share_above(1e-16), [&](std::size_t k) { return changes.coordinates[k] == d; });
    double still = 0;
    for (std::size_t piece = 0; piece < pieces; ++piece) still += changes.of(piece).size == 0 ? 1 : 0;
    EXPECT_NEAR(still / pieces, std::pow(1 - share_above(1e-16), dimension), 0.012);
  }
}

std::vector<ProblemSpec> local_problems() {
  std::vector<ProblemSpec> all;
  for (const Function& function : catalogue()) {
    if (function.dimension == 0) all.push_back(shifted(function, 25));
  }
  for (const char* text : {"sum(x^2 - 10*cos(2*pi*x) + 10)", "sqrt(sum((x[i+1] - i*x[i-1])^2)) + 2^sum(abs(x)/n)",
                           "sum(x) * x1", "sum((x - sum(x))^2)"}) {
    all.push_back({.dimension = 25, .bounds = {{-3, 3}}, .shift_seed = 1});
    all.back().use_formula(text);
  }
  return all;
}

TEST(Increments, AgreeWithAFullEvaluationAfterManyMoves) {
  std::size_t incremental = 0;
  for (const ProblemSpec& spec : local_problems()) {
    const Rig rig(spec, resolve({}));
    Increments* increments = rig.evaluator->increments();
    if (increments == nullptr) continue;
    ++incremental;
    Numbers x = rig.rows(Group::uniform(1, {}));
    Tally tally;
    increments->start(x.data(), tally);
    SparseShrapnel sampler(widest_instruction_set(), rig.problem.landscape.lower, rig.problem.landscape.upper);
    Changes changes;
    for (std::uint64_t draw = 0; draw < 200; ++draw) {
      sampler.draw(Group::shrapnel(20, {1, draw}, x.data(), 1, 60), std::log(2), changes);
      const Group group = Group::sparse(20, x.data(), changes, &tally).slice(1, 19);
      const Numbers full = rig.values(rig.rows(group));
      const Numbers values = rig.values(group);
      for (std::size_t k = 0; k < full.size(); ++k)
        ASSERT_NEAR(values[k], full[k], 1e-12 * (1 + std::abs(full[k]))) << spec.name();
      increments->apply(changes.of(3), x.data(), tally);
    }
  }
  EXPECT_EQ(incremental, 13 + 2);
}

TEST(SparseGem, DoesNotDriftFromHugeValuesToTinyOnes) {
  ProblemSpec spec{.dimension = 30, .bounds = {{-30, 31}}};
  spec.use_formula("sum(exp(x^2 / 4) * x^2)");
  double running = 0;
  const auto watch = [&](const detail::Run& run) {
    if (run.stop() == Stop::running) running = run.best_value();
    return true;
  };
  Solver solver(make_problem(spec), {.algorithm = "gem", .budget = 100'000, .seed = 1}, {}, {watch});
  EXPECT_LT(solver.solve().best_value(), 1e-10);
  EXPECT_TRUE(solver.run().incremental());
  EXPECT_NEAR(running, solver.run().best_value(), 0.1 * running);
  EXPECT_EQ(evaluate(spec, {}, solver.run().best().point())[0], solver.run().best_value());
}

TEST(SparseGem, KeepsGrenadesOnSeparateMinimaAndResumesToTheSameBits) {
  ProblemSpec spec{.dimension = 20, .bounds = {{-2, 2}}};
  spec.use_formula("sum(where(i < 2, (x^2 - 1)^2, x^2))");
  const SearchSpec search{.goal = Goal::peaks,
                          .algorithm = "gem",
                          .settings = {{"grenades", "6"}, {"territory", "2"}},
                          .budget = 200'000,
                          .seed = 1,
                          .tolerance = 1e-6};
  Solver whole(make_problem(spec), search, {});
  while (whole.run().evaluations() < 50'000) whole.step();
  Solver resumed(make_problem(spec), search, {}, whole.state());
  const std::vector<Optimum> optima = whole.solve().optima();
  ASSERT_EQ(optima.size(), 2);
  EXPECT_NEAR(optima[0].x[0] * optima[1].x[0], -1, 1e-3);
  for (const Optimum& optimum : optima) EXPECT_EQ(evaluate(spec, {}, optimum.x)[0], optimum.f);
  resumed.solve();
  EXPECT_TRUE(resumed.state() == whole.state());
}

TEST(SparseGem, LeavesARegionOfNan) {
  ProblemSpec spec{.dimension = 20, .bounds = {{-1, 9}}};
  spec.use_formula("sum((sqrt(x) - 1)^2)");
  EXPECT_LT(
      Solver(make_problem(spec), {.algorithm = "gem", .budget = 50'000, .seed = 1, .start = Numbers(20, -0.5)}, {})
          .solve()
          .best_value(),
      1e-8);
}

}  // namespace
}  // namespace blastopt::detail
