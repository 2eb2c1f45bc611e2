#include <random>

#include "host/formula/parser.hpp"
#include "host/support/text.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

double value(const std::string& text, const Numbers& x) { return evaluate(formula(text, x.size()), {}, x)[0]; }

TEST(Formula, FollowsTheRulesOfArithmetic) {
  const std::vector<std::pair<std::string, double>> cases = {
      {"-x1^2", -4},
      {"2^x1^x2", 256},
      {"x1**-1", 0.5},
      {"x3 - x2 - x1", 0},
      {"x3 / x1 / x1", 1.25},
      {"1 + x1*x2^2", 19},
      {"--x1 + +.5e1", 7},
      {"7", 7},
      {"n", 3},
      {"x[n] + x[n-1] + x[1]", 10},
      {"sum(i*x)", 23},
      {"prod(x)", 30},
      {"sum(2)", 6},
      {"sum(x[i+1] - x)", 3},
      {"sum(i * x[i-1])", 13},
      {"sum(x[i-1] * x[i+1])", 10},
      {"sum(x[i+3]) + prod(x[i-9])", 1},
      {"sum((3*x - sum(x))^2)", 42},
      {"sum(x * x1) * x1", 40},
      {"max(x1, x3, x2) - min(x1, 1)", 4},
      {"prod((-1)^i)", 1},
      {"sum(where(x >= 3, x, -1))", 7},
      {"ceil(x3 / 2) + floor(-x3 / 2) + round(x3 / 2)", 2},
      {"sign(x1) + 2 * sign(x1 - 2) + 4 * sign(-x2)", -3},
      {"hypot(x2, 4) + hypot(x1, -3, 6) + hypot(0, 0)", 12},
      {"mod(x3, x2) + 10 * mod(-x3, x2) + 100 * mod(x3, -x2)", -88},
      {"where(1 <= x1 < x2 <= 3, 1, 0) + where(1 < x3 < 4, 2, 0)", 1},
      {"where(x1 = 2, 1, 0) + where(x2 == 2, 2, 0)", 1},
      {"cos(2*pi*x1) + sin(pi*x2)", 1}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(value(text, {2, 3, 5}), expected) << text;
}

TEST(Formula, HasTheCLibrarysAtan2AndHypot) {
  const Numbers sizes = {-1e200, -7, -1, -1e-200, 0, 1e-200, 0.3, 1, 2.5, 1e200};
  for (const double a : sizes) {
    for (const double b : sizes) {
      EXPECT_NEAR(value("atan2(x1, x2)", {a, b}), std::atan2(a, b), 2e-15 * std::abs(std::atan2(a, b)))
          << a << " " << b;
      EXPECT_NEAR(value("hypot(x1, x2)", {a, b}), std::hypot(a, b), 5e-16 * std::hypot(a, b)) << a << " " << b;
    }
  }
}

TEST(Formula, TakesTheNamesOfVariablesBeforeItsOwn) {
  const auto named = [](const std::vector<std::string>& names, const std::string& text) {
    ProblemSpec spec{.names = names};
    spec.use_formula(text);
    return evaluate(spec, {}, Numbers{2, 3, 5})[0];
  };
  EXPECT_EQ(named({"n", "e", "x"}, "n + 10 * e + 100 * x + 1000 * x[1]"), 2532);
  EXPECT_EQ(named({"x0", "x1", "x2"}, "x0 + 10 * x1 + 100 * x2"), 532);
  EXPECT_EQ(named({"\u03b1", "exp", "k_2"}, "\u03b1 * exp * exp(0) + k_2 + x1 + sum(x)"), 23);
  EXPECT_TRUE(refused([&] { named({"x0", "x1", "x2"}, "x3"); }, "unknown name 'x3'"));
  EXPECT_TRUE(refused([&] { named({"rate", "b", "c"}, "1 + rat"); }, "did you mean 'rate'"));
  EXPECT_TRUE(refused([&] { named({"x", "y", "z"}, "sum(x^2)"); }, "x cannot also be the name of a variable"));
}

TEST(Formula, PointsAtTheColumnOfAMistake) {
  const std::vector<std::pair<std::string, std::string_view>> cases = {
      {"x1 + * 2", "column 6: expected a number"},
      {"(x1 + 2", "column 8: expected ')', but found the end"},
      {"2 x1", "column 3: expected an operator"},
      {"1 + coss(x1)", "column 5: unknown function 'coss'; did you mean 'cos"},
      {"x1 + y", "column 6: unknown name 'y'"},
      {"x0", "numbered from 1"},
      {"x1 + x4", "column 6: there is no x4"},
      {"x^2", "only inside sum()"},
      {"x[i]", "only inside sum()"},
      {"sin(x1, x2)", "does not take 2 arguments"},
      {"", "column 1"},
      {"1e999", "out of range"},
      {"x1 <= 2", "column 4"},
      {std::string(5000, '(') + "1", "limit of 100"},
      {std::string(5000, '-') + "1", "limit of 100"},
      {std::string(600'000, '1'), "limit is 500000"}};
  for (const auto& [text, words] : cases)
    EXPECT_TRUE(refused([&, &source = text] { compile_formula(source, 3); }, words)) << words;
  EXPECT_TRUE(refused([] { compile_relations("x1 < 2", 3); }, "column 4: expected <=, >= or =="));
}

TEST(Formula, MayBeLong) {
  std::string text = "0";
  for (int k = 1; k <= 5000; ++k) text += fmt::format(" + (x{} - 1)^2", k);
  EXPECT_EQ(value(text, Numbers(5000, 3)), 20'000);
}

/// A random expression, as text and as a function of the point and a coordinate's index.
struct Expression {
  std::string text;
  std::function<double(const Numbers&, std::size_t)> value;
};

Expression random_expression(std::mt19937_64& random, int depth, bool in_sum) {
  const std::uint64_t kind = depth == 0 ? random() % (in_sum ? 4 : 2) : 4 + random() % 6;
  if (kind == 0) return {"0.75", [](const Numbers&, std::size_t) { return 0.75; }};
  if (kind == 1) return {"x2", [](const Numbers& x, std::size_t) { return x[1]; }};
  if (kind == 2) return {"x", [](const Numbers& x, std::size_t k) { return x[k]; }};
  if (kind == 3)
    return {"(i/n)",
            [](const Numbers& x, std::size_t k) { return static_cast<double>(k + 1) / static_cast<double>(x.size()); }};
  const Expression a = random_expression(random, depth - 1, in_sum || kind == 4);
  if (kind == 4) {
    return {"(sum(" + a.text + ")/n)", [a](const Numbers& x, std::size_t) {
              double total = 0;
              for (std::size_t k = 0; k < x.size(); ++k) total += a.value(x, k);
              return total / static_cast<double>(x.size());
            }};
  }
  if (kind == 5)
    return {"sin(" + a.text + ")", [a](const Numbers& x, std::size_t k) { return std::sin(a.value(x, k)); }};
  if (kind == 6)
    return {"tanh(" + a.text + ")^2",
            [a](const Numbers& x, std::size_t k) { return std::pow(std::tanh(a.value(x, k)), 2); }};
  const Expression b = random_expression(random, depth - 1, in_sum);
  if (kind == 7)
    return {"(" + a.text + "-" + b.text + ")",
            [a, b](const Numbers& x, std::size_t k) { return a.value(x, k) - b.value(x, k); }};
  if (kind == 8)
    return {"(" + a.text + "*" + b.text + ")",
            [a, b](const Numbers& x, std::size_t k) { return a.value(x, k) * b.value(x, k); }};
  return {"max(" + a.text + "," + b.text + ")",
          [a, b](const Numbers& x, std::size_t k) { return std::max(a.value(x, k), b.value(x, k)); }};
}

TEST(Formula, RandomOnesMatchADirectEvaluation) {
  std::mt19937_64 random(3);
  for (int round = 0; round < 300; ++round) {
    const Expression expression = random_expression(random, 4, false);
    Numbers x(round % 2 == 0 ? 3 : 17);
    for (double& coordinate : x) coordinate = static_cast<double>(random() % 1000) / 500 - 1;
    ASSERT_NEAR(value(expression.text, x), expression.value(x, 0), 1e-12) << expression.text;
  }
}

// A CPU fuses the steps of a term, and not those outside a sum.
TEST(Formula, FusedStepsRoundAsTheyWouldAlone) {
  const std::vector<std::string_view> steps = {
      "sin(@)",  "abs(@)",  "-(@)",    "1.7*(@)", "(@)*-0.3",  "(@) + 0.1",      "(@) - 0.7", "0.9 - (@)",
      "(@) + 0", "(@) + #", "# - (@)", "(@) - #", "#*# + (@)", "#*sin(#) - (@)", "(@)^2",     "(@)/3"};
  RandomGenerator random({8});
  Numbers points = {0.0, -0.0, infinity};
  while (points.size() < 20) points.push_back(random.normal());
  for (int trial = 0; trial < 600; ++trial) {
    std::string term = "#";
    for (int depth = 0; depth < 5; ++depth) {
      std::string outer(steps[random.below(steps.size())]);
      term = outer.replace(outer.find('@'), 1, term);
    }
    const auto with = [&](std::string_view variable) {
      return fmt::format("{}", fmt::join(split(term, '#'), variable));
    };
    const Hardware hardware{"auto", 1, trial % 2 == 0 ? Precision::f64 : Precision::f32};
    ASSERT_TRUE(same_bits(evaluate(formula("prod(" + with("x") + ")", 1), hardware, points),
                          evaluate(formula(with("x1"), 1), hardware, points)))
        << term;
  }
}

TEST(Formula, HasTheSameBitsOnEveryBackend) {
  const std::string text =
      "sum(x^2 - 10*cos(2*pi*x) + atan(x[i+1] * x1 - sum(x)/n)) + prod(1 + tanh(x/i)/n) + abs(x2)^x1 + "
      "sum(abs(x)^(i/7))/cosh(x1)";
  for (const std::size_t dimension : {2, 15, 33, 1100}) {
    for (const Precision precision : {Precision::f64, Precision::f32}) {
      ProblemSpec spec = formula(text, dimension);
      spec.shift_seed = 1;
      const Group group = Group::uniform(3 + 37, {1}).slice(3, 37);
      const Rig reference(spec, {"scalar", 1, precision});
      const Numbers expected = reference.values(group);
      for (const Hardware& hardware : every_machine(precision)) {
        const Rig rig(spec, hardware);
        ASSERT_TRUE(same_bits(rig.values(group), expected)) << dimension << ", " << label(hardware);
        ASSERT_TRUE(same_bits(rig.values(reference.rows(group)), expected)) << dimension << ", " << label(hardware);
      }
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
