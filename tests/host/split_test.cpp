// Taking an objective apart, and the search that uses its parts.
#include <set>

#include "host/problem/splitting.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

SearchSpec split_search(std::optional<std::uint64_t> budget = {}, std::uint64_t seed = 1) {
  return {.algorithm = "split-gem", .budget = budget, .seed = seed};
}

double end_of(const ProblemSpec& spec, const SearchSpec& search = split_search()) {
  return Solver(make_problem(spec), search, {}).solve().best_value();
}

/// Each family as its number of groups and their size.
std::multiset<std::pair<std::size_t, std::size_t>> families_in(const std::string& text, std::size_t dimension) {
  std::multiset<std::pair<std::size_t, std::size_t>> found;
  for (const Family& family : split_of(make_problem(formula(text, dimension))).families)
    found.emplace(family.groups, family.size);
  return found;
}

/// Rosenbrock's valley in each pair of variables, with its minimum at (k / 100, (k / 100)^2) in pair k.
std::string valleys(std::size_t pairs) {
  std::string text = "0";
  for (std::size_t k = 1; k <= pairs; ++k)
    text += fmt::format(" + 10*(x{1} - x{0}^2)^2 + ({2} - x{0})^2", 2 * k - 1, 2 * k, static_cast<double>(k) / 100);
  return text;
}

TEST(Split, FindsTheGroupsAndSharesOneFamilyAmongThoseOfOneShape) {
  using Found = std::multiset<std::pair<std::size_t, std::size_t>>;
  EXPECT_EQ(families_in("10*n + sum(x^2) - 10*sum(cos(2*pi*x))", 1000), (Found{{1000, 1}}));
  EXPECT_EQ(families_in("sum(i*x^2)/n + (x1 - x2)^2 + (x2 - x9)^2", 50), (Found{{1, 3}, {47, 1}}));
  EXPECT_EQ(families_in(valleys(40), 80), (Found{{40, 2}}));
  EXPECT_EQ(families_in("x1*x2 - (x3*x4 + exp(x5))", 6), (Found{{1, 2}, {1, 2}, {1, 1}}));
  EXPECT_EQ(families_in("7", 3), Found{});
}

TEST(Split, TermsAddUpToAFullEvaluationAndNoPassLoses) {
  std::vector<ProblemSpec> specs;
  for (const Function& function : catalogue()) specs.push_back(shifted(function, 531));
  for (const std::string& text :
       {valleys(300), std::string("3 - sum(i*sin(x))/n*2 + x1*x7 - -sum(abs(x))"),
        std::string("sum((x[i+1] - i/n)^2) + sum(x[i-2]*i) + x1^3"), std::string("sum(i) - sum(x)")}) {
    specs.push_back(formula(text, 600));
    specs.back().shift_seed = 2;
    specs.back().maximize = specs.size() % 2 == 0;
  }
  std::size_t taken = 0;
  for (const ProblemSpec& spec : specs) {
    const Rig rig(spec, resolve({}));
    if (refused([&] { split_of(rig.problem); }, "split-gem needs")) continue;
    ++taken;
    SplitEngine& engine = rig.evaluator->split_engine();
    SplitPoint point{rig.rows(Group::uniform(1, {})), Numbers(engine.groups(), infinity)};
    double before = infinity;
    for (std::uint64_t draw = 0; draw < 6; ++draw) {
      const Throw pass{{1, draw}, 0.3, draw % 2 == 0};
      double value = 0;
      engine.throw_shrapnel(std::array{Group::passes(1, &pass, point)}, {&value, 1});
      ASSERT_NEAR(value, rig.values(point.x)[0], 1e-11 * (1 + std::abs(value))) << spec.name();
      ASSERT_LE(cost_of(value, rig.problem.landscape.maximize), before) << spec.name();
      before = cost_of(value, rig.problem.landscape.maximize);
    }
  }
  EXPECT_GE(taken, 10 + 4);
}

TEST(Split, OtherObjectivesAreRefusedWithTheReason) {
  ProblemSpec rotated{.function = "rastrigin", .dimension = 4, .rotate_seed = 1};
  ProblemSpec whole{.function = "rastrigin", .dimension = 4, .integers = {1}};
  const std::vector<std::pair<ProblemSpec, std::string_view>> cases = {
      {{.function = "ackley", .dimension = 4}, "not a sum with one term for each variable"},
      {{.function = "rosenbrock", .dimension = 4}, "not a sum with one term for each variable"},
      {{.function = "noisy-quartic", .dimension = 4}, "not a sum with one term for each variable"},
      {rotated, "rotation"},
      {whole, "integer"},
      {custom(2, {{0, 1}}, bowl), "outside blastopt"},
      {formula("sqrt(sum(x^2))", 4), "further function"},
      {formula("x1 * sum(x^2)", 4), "further function"},
      {formula("prod(x) + x1", 4), "product"},
      {formula("sum(x * x[i+1])", 4), "share variables"},
      {formula("sum((x - x1)^2)", 4), "share variables"},
      {formula("x1*x2 + x3*x4 + x2*x3", 4), "into one group"}};
  for (const auto& [spec, words] : cases)
    EXPECT_TRUE(refused([&, &stated = spec] { end_of(stated); }, words)) << spec.name();
}

TEST(SplitGem, SolvesShiftedRastriginInEveryVariable) {
  const Problem problem = make_problem({.function = "rastrigin", .dimension = 3000, .shift_seed = 1});
  for (const std::uint64_t seed : {1, 2, 3}) {
    SearchSpec search = split_search(5000, seed);
    search.target = 1e-8;
    Solver solver(problem, search, {});
    EXPECT_EQ(solver.solve().stop(), Stop::target);
    const Summary summary = solver.summary();
    EXPECT_TRUE(summary.looks_inside && !summary.incremental);
    EXPECT_EQ(summary.f, evaluate({.function = "rastrigin", .shift = problem.landscape.shift}, {}, summary.x)[0]);
    EXPECT_LT(squared_distance(summary.x, problem.landscape.shift), 1e-10);
  }
}

TEST(SplitGem, FindsFarBasinsBoundsAndCurvedValleys) {
  EXPECT_NEAR(end_of({.function = "schwefel", .dimension = 500}), -418.98288727243374 * 500, 1e-6);
  EXPECT_EQ(end_of(formula("sum(x)", 40, {-1, 2})), -40);
  EXPECT_LT(end_of(formula(valleys(20), 40)), 1e-10);
  ProblemSpec uneven = formula("sum(-(x - 1)^2)", 3);
  uneven.bounds = {{2, 5}, {0.5, 0.5}, {-1e3, 9}};
  uneven.maximize = true;
  EXPECT_NEAR(end_of(uneven), -1.25, 1e-14);
}

TEST(SplitGem, LeavesRegionsOfNanAndStopsAtAnInfinitelyGoodValue) {
  SearchSpec search = split_search();
  search.start = Numbers(50, -5);
  EXPECT_LT(end_of(formula("sum((sqrt(x) - 0.5)^2)", 50, {-9, 1}), search), 1e-20);
  Solver nowhere(make_problem(formula("sum(log(x))", 5, {-2, -1})), split_search(100), {});
  EXPECT_FALSE(nowhere.solve().best().exists());
  Solver unbounded(make_problem(formula("sum(log(x))", 5, {0, 1})), split_search(), {});
  EXPECT_EQ(unbounded.solve().stop(), Stop::unbounded);
}

TEST(SplitGem, BeginsAtTheStartAndSpendsExactlyItsBudget) {
  const Problem problem = make_problem(formula("sum((x - 1)^2)", 3));
  for (const std::uint64_t budget : {1, 2, 33, 1000}) {
    for (const bool polish : {false, true}) {
      SearchSpec search = split_search(budget);
      search.start = {1, 1, 3};
      search.polish = polish;
      Solver solver(problem, search, {});
      EXPECT_LE(solver.solve().best_value(), 4);
      EXPECT_EQ(solver.run().best().point()[1], 1);
      EXPECT_TRUE(solver.run().evaluations() == budget || (polish && solver.run().stop() == Stop::finished));
    }
  }
  EXPECT_EQ(Solver(make_problem(formula(valleys(5), 10)), split_search(), {}).run().search().budget, 20'000);
}

// On the plateaus of `step`, the point goes on moving while its value stays.
TEST(SplitGem, EndsWithTheSameBitsOnAnyMachineAndAfterAnyCheckpoint) {
  for (const ProblemSpec& spec : {ProblemSpec{.function = "step", .dimension = 1100, .shift_seed = 1},
                                  formula(valleys(300) + " + sum(sin(x))", 1200)}) {
    const Problem problem = make_problem(spec);
    SearchSpec search = split_search(1500);
    search.settings = {{"passes", "400"}};
    const Numbers expected = Solver(problem, search, {.threads = 1}).solve().best().point();
    Solver saved(problem, search, {});
    const std::vector<Hardware> machines = every_machine(Precision::f64);
    for (std::size_t k = 0; saved.run().stop() == Stop::running; ++k, saved.step()) {
      if (k < 36) continue;
      const Hardware& machine = machines[k % machines.size()];
      ASSERT_TRUE(same_bits(Solver(problem, search, machine, saved.state()).solve().best().point(), expected))
          << label(machine);
    }
    EXPECT_TRUE(same_bits(saved.run().best().point(), expected));
  }
}

}  // namespace
}  // namespace blastopt::detail
