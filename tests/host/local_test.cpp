// The local descent, and the rule by which `auto` divides its budget.
#include "host/algorithms/auto/portfolio.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

/// The worst value and the most evaluations of three descents, each of which must end by itself.
std::pair<double, std::uint64_t> worst_descent(const ProblemSpec& spec, Precision precision = Precision::f64) {
  std::pair<double, std::uint64_t> worst{-infinity, 0};
  for (const std::uint64_t seed : {1, 2, 3}) {
    Solver solver(make_problem(spec), {.algorithm = "local", .seed = seed}, {.precision = precision});
    EXPECT_EQ(solver.solve().stop(), Stop::finished) << spec.name();
    worst = {std::max(worst.first, solver.run().best_value()), std::max(worst.second, solver.run().evaluations())};
  }
  return worst;
}

ProblemSpec turned(const std::string& text, std::size_t dimension) {
  ProblemSpec spec = formula(text, dimension, {-5, 5});
  spec.shift_seed = spec.rotate_seed = 1;
  return spec;
}

// With exact line searches a quadratic takes one step for each variable. CMA-ES needs 4,000 evaluations.
TEST(Local, FinishesASteepRotatedEllipsoidInAFewStepsForEachVariable) {
  const auto [value, evaluations] = worst_descent(turned("sum(10^(6 * (i - 1) / (n - 1)) * x^2) + 100", 10));
  EXPECT_LT(value - 100, 1e-9);
  EXPECT_LT(evaluations, 1200);
}

TEST(Local, IsIndifferentToTheUnitsOfCostsAndVariables) {
  for (const char* unit : {"1e-150", "1e150"}) {
    ProblemSpec spec =
        formula(fmt::format("{} * ((x1 - 2e6)^2 / 1e12 + (x2 * 1e6 - 3)^2 + (x1 / 1e6 + x2 * 1e6 - 5)^2)", unit), 2);
    spec.bounds = {{0, 1e7}, {-1e-5, 1e-5}};
    const auto [value, evaluations] = worst_descent(spec);
    EXPECT_LT(value / std::stod(unit), 1e-18);
    EXPECT_LT(evaluations, 150);
  }
}

// With x1 and x3 at their bounds, the rest is least at x2 = 1 / 4.
TEST(Local, EndsExactlyOnTheBoundsThatHoldIt) {
  const ProblemSpec spec = formula("(x1 - 4)^2 + (x2 - x1 / 2)^2 + x2^2 + 3 * x3", 3, {-1, 1});
  Solver solver(make_problem(spec), {.algorithm = "local", .seed = 1}, {});
  const Numbers x = solver.solve().best().point();
  EXPECT_EQ(x[0], 1);
  EXPECT_NEAR(x[1], 0.25, 1e-7);
  EXPECT_EQ(x[2], -1);
  EXPECT_LT(solver.run().evaluations(), 120);
}

TEST(Local, HandsOverWhereTheObjectiveIsNotSmooth) {
  for (const char* text : {"sum(abs(x))", "sqrt(sum(x^2))", "sum(x^2) + 1e-3 * sum(abs(x))", "sum(round(3 * x)^2)",
                           "round(1000 * sum(x^2))", "sum(x^2) + 1e-10 * sum(sin(1e9 * x))"})
    EXPECT_LT(worst_descent(turned(text, 4)).first, 1e-9) << text;
}

TEST(Local, WorksInSinglePrecision) {
  EXPECT_LT(worst_descent(turned("sum(i^2 * x^2) + 1", 6), Precision::f32).first - 1, 1e-5);
}

TEST(Local, KeepsToTheBasinOfItsStart) {
  const SearchSpec search{.algorithm = "local", .seed = 1, .start = {3.2, -1.8, 4.1}};
  Solver solver(make_problem({.function = "rastrigin", .dimension = 3}), search, {});
  EXPECT_LT(squared_distance(solver.solve().best().point(), Numbers{2.985, -1.990, 3.980}), 1e-5);
}

TEST(Local, TakesItsDifferencesInOneBatchAndStepsThatGrow) {
  const Numbers start(5, -90);
  const std::vector<Numbers> batches =
      batches_of(std::vector<Interval>(5, {-100, 100}), {.algorithm = "local", .seed = 1, .start = start});
  // The start, the check for noise, and central differences with four more probes.
  EXPECT_EQ(batches.at(0), start);
  EXPECT_EQ(batches.at(1), start);
  EXPECT_EQ(batches.at(2).size(), (2 * 5 + 4) * 5);
  EXPECT_NEAR(batches.at(3).at(0), -88, 1e-6);
  EXPECT_NEAR(batches.at(4).at(0), -82, 1e-6);
}

TEST(Local, EvaluatesOnlyTheTermsThatChangeInManyVariables) {
  ProblemSpec spec = formula("sum((x - sin(i))^2) + 3 * sum((x[i+1] - sin(i + 1) - x + sin(i))^2)", 20'000);
  Solver solver(make_problem(spec), {.algorithm = "local", .budget = 2'000'000, .target = 1e-10, .seed = 1}, {});
  EXPECT_EQ(solver.solve().stop(), Stop::target);
  EXPECT_TRUE(solver.run().incremental());
  EXPECT_EQ(evaluate(spec, {}, solver.run().best().point())[0], solver.run().best_value());
}

TEST(Local, AndANoisyRunResumeFromAnyBatchWithTheSameBits) {
  // Noise that depends on the number of the call alone, which a resumed run can take up.
  std::uint64_t calls = 0;
  const auto noisy = [&](std::span<const double> x) { return bowl(x) + RandomGenerator(Key{7, calls++}).normal(); };
  const std::vector<std::pair<ProblemSpec, SearchSpec>> cases = {
      {{.function = "rosenbrock", .dimension = 24, .shift_seed = 1}, {.algorithm = "local", .budget = 1500}},
      {turned("sum(abs(x))", 3), {.algorithm = "local"}},
      {turned("sum(round(x)^2)", 3), {.algorithm = "local"}},
      {custom(3, {{-5, 5}}, noisy), {.budget = 1500}},
      {custom(3, {{-5, 5}}, noisy), {.budget = 1500, .noisy = true}}};
  for (auto [spec, search] : cases) {
    search.seed = 1;
    const Problem problem = make_problem(spec);
    calls = 0;
    auto stepwise = std::make_unique<Solver>(problem, search, Hardware{});
    while (stepwise->run().stop() == Stop::running) {
      stepwise->step();
      if (stepwise->run().stop() == Stop::running)
        stepwise = std::make_unique<Solver>(problem, search, Hardware{}, stepwise->state());
    }
    calls = 0;
    Solver whole(problem, search, {});
    whole.solve();
    EXPECT_TRUE(stepwise->state() == whole.state()) << spec.name();
  }
}

/// A search of one point at a time, whose costs follow a script.
class Scripted final : public Optimizer {
 public:
  Scripted(std::function<double(double)> cost_after, std::uint64_t& turns)
      : cost_after_(std::move(cost_after)), turns_(turns) {}

  bool ask(Batch& batch) override {
    cost_ = cost_after_(static_cast<double>(turns_++));
    batch.groups.push_back(Group::points(1, &cost_));
    return true;
  }
  void tell(Outcome& /*outcome*/) override {}
  void serialize(Serializer& /*state*/) override {}

 private:
  std::function<double(double)> cost_after_;
  std::uint64_t& turns_;
  double cost_ = 0;
};

/// The evaluations, of 10,000, that each script gets.
Numbers shares_of(const std::vector<std::function<double(double)>>& scripts) {
  constexpr std::uint64_t budget = 10'000;
  Rig rig(formula("x1", 1, {-1e6, 1e6}), {"scalar", 1});
  KeyStream keys(1);
  Standing standing(*rig.evaluator, std::nullopt, std::nullopt, budget);
  Context context{*rig.evaluator, keys, standing, [] { return false; }};
  std::vector<std::uint64_t> turns(scripts.size());
  std::vector<NamedSearch> searches(scripts.size());
  for (std::size_t k = 0; k < scripts.size(); ++k)
    searches[k].search = std::make_unique<Scripted>(scripts[k], turns[k]);
  const auto portfolio = make_portfolio(context, {{}, 1, budget, 0}, std::move(searches));
  for (std::uint64_t left = budget; left > 0;) {
    Batch batch;
    portfolio->ask(batch);
    Outcome outcome(*rig.evaluator);
    outcome.offer(batch.groups[0], {0, *batch.groups[0].rows});
    context.standing.update(--left);
    portfolio->tell(outcome);
  }
  return Numbers(turns.begin(), turns.end());
}

TEST(Portfolio, DividesTheBudgetByProgressAndByWhatIsLeft) {
  const auto stuck_at = [](double cost) { return [cost](double /*turn*/) { return cost; }; };
  const auto falling = [](double from, double pace) { return [=](double turn) { return from - pace * turn; }; };

  // Among stalled searches the leader has 20 parts, and every other has one.
  const Numbers stalled = shares_of({stuck_at(5), stuck_at(1), stuck_at(9), stuck_at(7), stuck_at(8)});
  for (std::size_t k = 0; k < stalled.size(); ++k) EXPECT_NEAR(stalled[k], k == 1 ? 8333 : 417, 40) << k;

  // One that will catch up gets five parts to the leader's one. One that would need 100,000 evaluations does not.
  EXPECT_GT(shares_of({stuck_at(0), falling(1000, 0.5)})[1], 7000);
  EXPECT_LT(shares_of({stuck_at(0), falling(1000, 0.01)})[1], 600);
  // Nor does a leader keep the budget by creeping.
  EXPECT_GT(shares_of({falling(0, 1e-6), falling(1000, 0.5)})[1], 7000);
}

}  // namespace
}  // namespace blastopt::detail
