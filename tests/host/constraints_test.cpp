// The parts that constraints, integers and scales are handled with, each on its own.
#include "host/formula/parser.hpp"
#include "host/problem/constraints/feasibility.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

TEST(Tape, GivesTheSlopesThatCentralDifferencesApproach) {
  const Numbers x = {0.7, -0.4, 1.3};
  for (const char* text :
       {"x1 * x2 / x3 - x1^x3 + 2^x2 + x2^5", "sqrt(x1) + exp(x2) * log(x3) + abs(x2)", "sin(x1) * cos(x2) + tan(x3)",
        "sin(pi * x1) * cos(2 * pi * x2)", "sinh(x1) * cosh(x2) + tanh(x3) + atan(x1 * x2)", "asin(x1) + acos(x2)",
        "min(x1, x3) * max(x1, x2, x3) + floor(x3) * x1", "where(x1 < x2, x1^2, x3^3)", "sum(i * x^2) * prod(x + i)",
        "sum((x[i+1] - x)^2 * i) + sum(i * x[i-1])", "sum((x - sum(x) / n)^2)", "hypot(x1, x2, x3) + mod(5 * x3, x1)",
        "atan2(x1, x2) + atan2(x2, x3) * sign(x2)"}) {
    Numbers slopes(x.size());
    const double found = Tape(*compile_formula(text, x.size())).differentiate(x, slopes);
    const auto at = [&](std::size_t d, double offset) {
      Numbers moved = x;
      moved[d] += offset;
      return evaluate(formula(text, x.size()), {}, moved)[0];
    };
    EXPECT_NEAR(found, at(0, 0), 1e-12) << text;
    for (std::size_t d = 0; d < x.size(); ++d)
      EXPECT_NEAR(slopes[d], (at(d, 1e-6) - at(d, -1e-6)) / 2e-6, 1e-6) << text;
  }
}

TEST(Tape, KnowsALinearFormula) {
  for (const char* text : {"3", "x1 - (2 * x2 + 1) / 4", "-sum(i^2 * x) * sqrt(2)"})
    EXPECT_TRUE(Tape(*compile_formula(text, 3)).is_linear()) << text;
  for (const char* text : {"x1 * x2", "1 / x1", "abs(x1)", "prod(x)", "where(x1 < 0, 0, x1)"})
    EXPECT_FALSE(Tape(*compile_formula(text, 3)).is_linear()) << text;
}

// The conditions of Karush, Kuhn and Tucker hold at the nearest point of a convex set, and nowhere else.
TEST(Polyhedron, FindsThePointThatMeetsTheConditionsOfOptimality) {
  RandomGenerator random({3});
  const auto normals = [&](std::size_t count) {
    Numbers drawn(count);
    for (double& number : drawn) number = random.normal();
    return drawn;
  };
  for (int example = 0; example < 300; ++example) {
    const std::size_t size = 1 + random.below(9);
    const std::size_t count = 2 + random.below(20);
    Numbers cells = normals(count * size);
    std::copy_n(cells.begin(), size, cells.end() - static_cast<std::ptrdiff_t>(size));  // One row comes twice.
    const Rows rows{cells, size};
    const Numbers inside = normals(size);
    std::vector<bool> equalities;
    std::vector<Interval> limits;
    for (std::size_t k = 0; k < count; ++k) {
      const double value = dot(rows[k], inside);
      equalities.push_back(k < size / 2 && example % 2 == 0);
      limits.push_back(equalities[k]
                           ? Interval{value, value}
                           : Interval{k % 3 == 0 ? -infinity : value - random.uniform(), value + random.uniform()});
    }
    Numbers from = normals(size);
    add_multiple(from, 5, from);
    const auto [point, multipliers, is_inside] = Polyhedron(cells, size, equalities).nearest(from, limits);
    ASSERT_TRUE(is_inside) << example;
    for (std::size_t k = 0; k < count; ++k) {
      const double above = dot(rows[k], point) - limits[k].lower;
      const double below = limits[k].upper - dot(rows[k], point);
      ASSERT_GT(std::min(above, below), -1e-10) << example;
      ASSERT_TRUE(std::abs(multipliers[k]) < 1e-10 || (multipliers[k] > 0 ? above : below) < 1e-10) << example;
      add_multiple(from, multipliers[k], rows[k]);
    }
    ASSERT_LT(squared_distance(from, point), 1e-16) << example;
  }
}

TEST(Polyhedron, SaysWhenItIsEmptyAndMeetsTheOtherLimits) {
  const Polyhedron polyhedron({1, 0, 1, 0, 0, 1}, 2, {false, false, false});
  const auto found = polyhedron.nearest({0, 0}, std::vector<Interval>{{1, 2}, {-2, -1}, {3, 4}});
  EXPECT_FALSE(found.inside);
  EXPECT_EQ(found.point[1], 3);
}

TEST(Feasibility, MovesAPointToTheNearestFeasibleOne) {
  struct Example {
    std::vector<std::string> relations;
    Numbers from;
    double violation;
    Numbers to;
  };
  for (const Example& example : std::vector<Example>{
           {{"x1 + x2 <= 1"}, {0.2, 0.3}, 0, {0.2, 0.3}},
           {{"x1 + x2 <= 1"}, {2, 1}, 2, {1, 0}},
           {{"x1^2 + x2^2 == 1"}, {1.2, 1.6}, 3, {0.6, 0.8}},
           {{"x1 + x2 <= 1", "x1 - x2 <= 1"}, {3, 0.5}, 4, {1, 0}},        // A corner.
           {{"x1 + x2 == 1", "2 * x1 + 2 * x2 == 2"}, {2, 1}, 6, {1, 0}},  // One follows from the other.
           {{"x1 + x2 >= 5"}, {3, 0}, 2, {3, 2}},                          // A bound is in the way.
           {{"x1 + x2 >= 6"}, {0, 1}, 5, {3, 3}},                          // Only the bounds will do.
           {{"-1 <= x1 - x2 <= 1"}, {-2, 1}, 2, {-1, 0}},
           {{"2 >= x1 >= x2 = 1"}, {0, 3}, 5, {1, 1}}}) {
    ProblemSpec spec = formula("x1", 2);
    spec.relations = example.relations;
    const Problem problem = make_problem(spec);
    Feasibility feasibility(problem, {"scalar", 1});
    Constraints& constraints = feasibility.constraints();
    Numbers x = example.from;
    EXPECT_NEAR(constraints.violation_of(constraints.values_at(x)), example.violation, 1e-12) << example.relations[0];
    EXPECT_TRUE(feasibility.admit(x)) << example.relations[0];
    EXPECT_LT(squared_distance(x, example.to), 1e-12) << example.relations[0];
  }
}

TEST(Feasibility, RoundsAnIntegerAndLeavesTheRestToMeetTheConstraint) {
  ProblemSpec spec = formula("x1", 2);
  spec.relations = {"x1 + x2 == 0.5"};
  spec.integers = {0};
  const Problem problem = make_problem(spec);
  Numbers x = {1.7, 1};
  Feasibility(problem, {"scalar", 1}).admit(x);
  EXPECT_EQ(x[0], 2);
  EXPECT_NEAR(x[1], -1.5, 1e-9);
}

TEST(Feasibility, MovesTheIntegersThatWereNearestToAnotherValue) {
  ProblemSpec spec = formula("x1", 4, {0, 1});
  spec.relations = {"sum(x) == 2"};
  spec.integers = {0, 1, 2, 3};
  const Problem problem = make_problem(spec);
  Numbers x = {0.1, 0.4, 0.9, -0.2};
  EXPECT_TRUE(Feasibility(problem, {"scalar", 1}).admit(x));
  EXPECT_EQ(x, (Numbers{0, 1, 1, 0}));
}

TEST(Feasibility, MeasuresALinearCallbacksSlopesOnceForAllPoints) {
  constexpr std::size_t size = 40;
  ProblemSpec spec = formula("x1", size, {-1e9, 1e9});
  const auto total = [](std::span<const double> x) { return std::accumulate(x.begin(), x.end(), 0.0); };
  spec.constraints = {{.callback = point_by_point(total), .bounds = {{1, 1}}}};
  const Problem problem = make_problem(spec);
  Feasibility feasibility(problem, {"scalar", 1});
  RandomGenerator random({1});
  for (int point = 0; point < 100; ++point) {
    Numbers x(size);
    for (double& coordinate : x) coordinate = random.normal();
    ASSERT_TRUE(feasibility.admit(x));
  }
  EXPECT_LT(feasibility.constraints().evaluations(), size + 400);
}

TEST(Scales, FollowTheirFormulasAndKeepTheirDigitsThereAndBack) {
  ProblemSpec spec{
      .bounds = {{1e-9, 1e3}, {-infinity, infinity}, {0, infinity}, {-infinity, -50}, {-1e20, 1e20}, {0, 9}},
      .logarithmic = {0}};
  spec.use_formula("x1");
  const Problem problem = make_problem(spec);
  const Numbers start = {0.3, 0.1, 0.7, -51.1, 0.9, 4};
  const Scales scales(problem, start, 1e4);
  EXPECT_EQ(scales.widened(), std::vector<std::size_t>{4});
  EXPECT_EQ(scales.to_user(scales.to_search(start)), start);
  EXPECT_NEAR(scales.to_user(0, -2), std::exp(-2), 1e-16);
  EXPECT_NEAR(scales.to_user(1, 0.3), std::sinh(std::sinh(0.3)), 1e-15);
  EXPECT_NEAR(scales.to_user(3, -2), -50 - 50 * std::sinh(std::sinh(2)), 1e-11);
  for (std::size_t d = 0; d < start.size(); ++d) {
    const auto [lower, upper] = scales.range(d);
    EXPECT_EQ(scales.to_user(d, lower), problem.landscape.lower[d]);
    EXPECT_EQ(scales.to_user(d, upper), problem.landscape.upper[d]);
    for (const double x : {-1e19, -60.0, -1e-14, 1e-8, 0.49, 1.0, 1.1, 700.0, 1e25}) {
      if (x <= problem.landscape.lower[d] || x >= problem.landscape.upper[d]) continue;
      const double u = scales.to_search(d, x);
      EXPECT_NEAR(scales.to_user(d, u) / x, 1, std::abs(x) < 2 ? 4e-15 : 2e-13) << d << " " << x;
      const double slope = (scales.to_user(d, u + 1e-7) - scales.to_user(d, u - 1e-7)) / 2e-7;
      if (u > lower + 1e-7) {
        EXPECT_NEAR(scales.width_at(d, x) / (upper - lower) / slope, 1, 1e-5) << d << " " << x;
      }
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
