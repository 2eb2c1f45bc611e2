#include "functions/suites.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <string>

#include "functions/multimodal.hpp"

namespace blastopt::detail {
namespace {

class Suites {
 public:
  explicit Suites(const std::vector<Function>& base_functions) : base_functions_(base_functions) {}

  /// Leaving out the dimension or the box keeps the base function's own.
  Function& add(std::string_view name, std::string_view base_function, std::size_t dimension = 0,
                std::vector<Interval> box = {}) {
    Function entry = base_functions_.at(std::ranges::find(base_functions_, base_function, &Function::name) -
                                        base_functions_.begin());
    entry.name = name;
    if (dimension > 0) entry.dimension = dimension;
    if (!box.empty()) entry.box = std::move(box);
    return entries.emplace_back(std::move(entry));
  }

  /// One whose pipeline host/problem/suites/ makes.
  Function& add_numbered(Suite suite, std::string_view prefix, int number, std::string_view title, double bound) {
    static std::deque<std::string> names;  // The catalogue is made once, and lasts.
    Function& entry = entries.emplace_back(Function{{.least_dimension = 2, .box = {{-bound, bound}}}});
    entry.name = names.emplace_back(std::string(prefix) + "/f" + std::to_string(number));
    entry.suite = suite;
    entry.number = number;
    entry.title = title;
    return entry;
  }

  std::vector<Function> entries;

 private:
  const std::vector<Function>& base_functions_;
};

/// Makes it offset - scale * f, to be maximised.
Function& turn_over(Function& entry, double offset, double scale = 1) {
  entry.affine = {-scale, offset};
  entry.maximize = true;
  entry.best = offset - scale * entry.best;
  return entry;
}

void add_gem(Suites& suites) {
  turn_over(suites.add("gem/de-jong", "rosenbrock", 2), 3905.93);
  suites.add("gem/goldstein-price", "goldstein-price");
  suites.add("gem/martin-gaddy", "martin-gaddy");
  suites.add("gem/rosenbrock-a", "rosenbrock", 2, {{-1.2, 1.2}});
  suites.add("gem/rosenbrock-b", "rosenbrock", 2, {{-10, 10}});
  suites.add("gem/rosenbrock-4", "rosenbrock", 4, {{-1.2, 1.2}});
  suites.add("gem/sphere", "sphere", 6);
  suites.add("gem/schwefel", "schwefel", 6);
  suites.add("gem/rastrigin", "rastrigin", 50);
  suites.add("gem/six-hump-camel", "six-hump-camel");
  suites.add("gem/himmelblau", "himmelblau");
  suites.add("gem/hansen", "hansen");
  suites.add("gem/shubert", "shubert");
  suites.add("gem/extended-hansen", "extended-hansen");

  // The minima of Table 10 pair those of one variable, which are here in order of depth.
  const Coordinates line = {420.968746, -302.524936, 203.814253, -500, -124.829356, 65.547865, -25.877417};
  Function& schwefel = suites.add("gem/schwefel-2", "schwefel", 2);
  for (const auto& [i, j] : {std::pair{0, 1}, {0, 2}, {1, 1}, {0, 3}, {0, 4}, {1, 2}, {0, 5}, {1, 3}, {0, 6}, {1, 4}}) {
    schwefel.local_optima.push_back({line[i], line[j]});
    if (i != j) schwefel.local_optima.push_back({line[j], line[i]});
  }
}

void add_bbbc(Suites& suites) {
  suites.add("bbbc/f1", "sphere", 30);
  suites.add("bbbc/f2", "ellipsoid", 30);
  suites.add("bbbc/f3", "schwefel-1.2", 20);
  suites.add("bbbc/f4", "rosenbrock", 30, {{-2, 2}});
  suites.add("bbbc/f5", "rastrigin", 10);
  suites.add("bbbc/f6", "griewank", 30);
  suites.add("bbbc/f7", "different-powers", 30);
  suites.add("bbbc/f8", "ackley", 30);
  suites.add("bbbc/f9", "beale");
  suites.add("bbbc/f10", "colville");
  suites.add("bbbc/f11", "easom");
  suites.add("bbbc/f12", "hartmann-3");
  suites.add("bbbc/f13", "hartmann-6");
  suites.add("bbbc/f14", "six-hump-camel", 2, {{-5, 5}});
  suites.add("bbbc/f15", "levy", 30);
  suites.add("bbbc/f16", "matyas", 100);
  suites.add("bbbc/f17", "perm");
  suites.add("bbbc/f18", "michalewicz");
  suites.add("bbbc/f19", "zakharov", 30);
  suites.add("bbbc/f20", "branin", 2, {{-5, 15}});
  suites.add("bbbc/f21", "schwefel-2.22", 30);
  suites.add("bbbc/f22", "schwefel-2.21", 30);
  suites.add("bbbc/f23", "step", 30);
  suites.add("bbbc/f24", "noisy-quartic", 30);
  suites.add("bbbc/f25", "kowalik");
  suites.add("bbbc/f26", "shekel-5");
  suites.add("bbbc/f27", "shekel-7");
  suites.add("bbbc/f28", "shekel-10");
  suites.add("bbbc/f29", "tripod");
  suites.add("bbbc/f30", "quartic", 2);
  suites.add("bbbc/f31", "alpine", 30);
  suites.add("bbbc/f32", "schaffer-6");
  suites.add("bbbc/f33", "pathological", 5);
  suites.add("bbbc/f34", "inverted-cosine-wave", 5);
}

void add_kgsa(Suites& suites) {
  suites.add("kgsa/f1", "equal-maxima");
  suites.add("kgsa/f2", "decreasing-maxima");
  suites.add("kgsa/f3", "uneven-maxima");
  suites.add("kgsa/f4", "uneven-decreasing-maxima");
  turn_over(suites.add("kgsa/f5", "himmelblau"), 200);
  suites.add("kgsa/f6", "two-peak-trap");
  suites.add("kgsa/f7", "central-two-peak-trap");
  suites.add("kgsa/f8", "five-uneven-peak-trap");
  turn_over(suites.add("kgsa/f9", "six-hump-camel"), 0, 4).local_optima = {{1.703607, -0.796084},
                                                                           {-1.703607, 0.796084}};
  suites.add("kgsa/f10", "foxholes");
  turn_over(suites.add("kgsa/f11", "shubert"), 0);
  suites.add("kgsa/f12", "vincent", 1).optima = each_alone(Vincent::peaks());
}

/// The first two have the paper's numbers of optima only when maximised. The third is a reconstruction.
void add_constrained_kgsa(Suites& suites) {
  Function& line = suites.add("kgsa/f13", "rastrigin", 2);
  line.maximize = true;
  line.optima = {{4.52299365958, -4.52299365958}, {-4.52299365958, 4.52299365958}};
  line.best = 80.70658038768;
  line.constraint = {"x1 + x2 == 0", [](const double* x) { return std::abs(x[0] + x[1]); },
                     [](double* x) { x[1] = -x[0]; }};

  Function& parabolas = suites.add("kgsa/f14", "griewank", 2, {{-512, 512}});
  constexpr double far = 510.695997238;
  parabolas.maximize = true;
  parabolas.optima = every_pair({far * far / 512, -far * far / 512}, {far, -far});
  parabolas.best = 131.9583267326;
  parabolas.constraint = {"abs(x1) == x2^2 / 512",
                          [](const double* x) { return std::abs(std::abs(x[0]) - x[1] * x[1] / 512); },
                          [](double* x) { x[0] = std::copysign(x[1] * x[1] / 512, x[0]); }};

  Function& ellipses = suites.add("kgsa/f15", "sphere", 2, {{-3, 3}});
  constexpr double corner = 0.894427191;
  ellipses.shift = {0.3, 0.2};
  ellipses.optima = {{corner, corner}};
  ellipses.local_optima = {{corner, -corner}, {-corner, corner}, {-corner, -corner}};
  ellipses.best = 0.835572809;
  ellipses.constraint = {"x1^2 + 4 x2^2 >= 4 and 4 x1^2 + x2^2 >= 4", [](const double* x) {
                           const double a = x[0] * x[0];
                           const double b = x[1] * x[1];
                           return std::max(0.0, 4 - a - 4 * b) + std::max(0.0, 4 - 4 * a - b);
                         }};
}

/// Each of `points` with each of `values` as one more coordinate.
std::vector<Coordinates> extended(const std::vector<Coordinates>& points, const Coordinates& values) {
  std::vector<Coordinates> longer;
  for (const Coordinates& point : points) {
    for (const double value : values) longer.emplace_back(point).push_back(value);
  }
  return longer;
}

void add_cec2013(Suites& suites) {
  const auto enter = [](Function& entry, double radius, std::uint64_t budget) {
    entry.contest = {entry.optima.size(), radius, budget};
  };
  enter(suites.add("cec2013/f1", "five-uneven-peak-trap"), 0.01, 50'000);
  enter(suites.add("cec2013/f2", "equal-maxima"), 0.01, 50'000);
  enter(suites.add("cec2013/f3", "uneven-decreasing-maxima"), 0.01, 50'000);
  enter(turn_over(suites.add("cec2013/f4", "himmelblau"), 200), 0.01, 50'000);
  enter(turn_over(suites.add("cec2013/f5", "six-hump-camel", 2, {{-1.9, 1.9}, {-1.1, 1.1}}), 0), 0.5, 50'000);
  enter(turn_over(suites.add("cec2013/f6", "shubert"), 0), 0.5, 200'000);
  enter(suites.add("cec2013/f7", "vincent"), 0.2, 200'000);

  // One coordinate lies in a trough, and the other two on crests.
  Function& shubert = turn_over(suites.add("cec2013/f8", "shubert", 3), 0);
  shubert.best = 2709.09350557282;
  shubert.optima = extended(shubert.optima, wave_crests());
  std::ranges::copy(extended(every_pair(wave_crests(), wave_crests()), wave_troughs()),
                    std::back_inserter(shubert.optima));
  enter(shubert, 0.5, 400'000);

  Function& vincent = suites.add("cec2013/f9", "vincent", 3);
  vincent.optima = extended(vincent.optima, Vincent::peaks());
  enter(vincent, 0.2, 400'000);
  enter(turn_over(suites.add("cec2013/f10", "modified-rastrigin"), 0), 0.01, 200'000);

  const auto compose = [&](std::string_view name, int composition, std::size_t dimension) {
    Function& entry = suites.entries.emplace_back(
        Function{{.name = name, .dimension = dimension, .box = {{-5, 5}}, .maximize = true}});
    entry.contest = {composition % 2 == 1 ? 6U : 8U, 0.01, dimension == 2 ? 200'000U : 400'000U};
    entry.suite = Suite::cec2013;
    entry.number = composition;
  };
  compose("cec2013/f11", 1, 2);
  compose("cec2013/f12", 2, 2);
  compose("cec2013/f13", 3, 2);
  compose("cec2013/f14", 3, 3);
  compose("cec2013/f15", 4, 3);
  compose("cec2013/f16", 3, 5);
  compose("cec2013/f17", 4, 5);
  compose("cec2013/f18", 3, 10);
  compose("cec2013/f19", 4, 10);
  compose("cec2013/f20", 4, 20);
}

void add_bbob(Suites& suites) {
  constexpr std::string_view titles[] = {"sphere",
                                         "separable ellipsoid",
                                         "separable Rastrigin",
                                         "Bueche-Rastrigin",
                                         "linear slope",
                                         "attractive sector",
                                         "step ellipsoid",
                                         "Rosenbrock",
                                         "rotated Rosenbrock",
                                         "ellipsoid",
                                         "discus",
                                         "bent cigar",
                                         "sharp ridge",
                                         "different powers",
                                         "Rastrigin",
                                         "Weierstrass",
                                         "Schaffer F7",
                                         "ill-conditioned Schaffer F7",
                                         "Griewank-Rosenbrock",
                                         "Schwefel",
                                         "Gallagher's 101 peaks",
                                         "Gallagher's 21 peaks",
                                         "Katsuura",
                                         "Lunacek's bi-Rastrigin"};
  for (int number = 1; number <= 24; ++number) {
    const bool has_matrix = number > 5 && number != 8 && number != 20;
    suites.add_numbered(Suite::bbob, "bbob", number, titles[number - 1], 5).most_dimension =
        has_matrix ? most_rotated_variables : 1'000'000;
  }
}

/// Beside the official dimensions, the organisers' data has 2 and 20 for some functions.
void add_cec2017(Suites& suites) {
  constexpr std::string_view titles[] = {
      "bent cigar",  "different powers",       "Zakharov",  "Rosenbrock", "Rastrigin",
      "Schaffer F7", "Lunacek's bi-Rastrigin", "Rastrigin", "Levy",       "Schwefel"};
  for (int number = 1; number <= 30; ++number) {
    const std::string_view title = number <= 10 ? titles[number - 1] : number <= 20 ? "hybrid" : "composition";
    Function& entry = suites.add_numbered(Suite::cec2017, "cec2017", number, title, 100);
    entry.best = 100 * number;
    entry.dimensions = {2, 10, 20, 30, 50, 100};
    if ((number > 10 && number <= 20) || number > 28) std::erase(entry.dimensions, 2);
    if ((number > 10 && number < 20) || number > 28) std::erase(entry.dimensions, 20);
  }
}

void add_cec2022(Suites& suites) {
  constexpr std::string_view titles[] = {"Zakharov", "Rosenbrock", "Schaffer F7", "Rastrigin", "Levy"};
  constexpr double bests[] = {300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700};
  for (int number = 1; number <= 12; ++number) {
    const std::string_view title = number <= 5 ? titles[number - 1] : number <= 8 ? "hybrid" : "composition";
    Function& entry = suites.add_numbered(Suite::cec2022, "cec2022", number, title, 100);
    entry.best = bests[number - 1];
    entry.dimensions = {2, 10, 20};
    if (title == "hybrid") std::erase(entry.dimensions, 2);
  }
}

}  // namespace

std::vector<Function> suite_entries(const std::vector<Function>& base_functions) {
  Suites suites(base_functions);
  add_gem(suites);
  add_bbbc(suites);
  add_kgsa(suites);
  add_constrained_kgsa(suites);
  add_cec2013(suites);
  add_bbob(suites);
  add_cec2017(suites);
  add_cec2022(suites);
  return std::move(suites.entries);
}

}  // namespace blastopt::detail
