// The bound-constrained suites of CEC 2017 (Awad et al.) and CEC 2022 (Kumar et al.). Published results come from the
// organisers' code, so where that differs from their reports we follow the code. docs/evaluator.md lists those places.
#include <fmt/format.h>

#include "host/problem/suites/data_files.hpp"
#include "host/problem/suites/definition.hpp"
#include "host/problem/suites/shapes.hpp"

namespace blastopt::detail {
namespace cec {
namespace {

/// What a shape is given.
struct Input {
  Flow offset;                 ///< From the centre, or a hybrid's part of that.
  const SquareMatrix* matrix;  ///< Null if it is not to be turned.
  const Coordinates& centre;
  Flow whole;  ///< The offset, or all of a hybrid's variables.

  [[nodiscard]] Flow turn(const Flow& z) const { return matrix != nullptr ? z.rotate(*matrix) : z; }
  /// Each shape shrinks the box [-100, 100] to its own.
  [[nodiscard]] Flow within(double bound) const { return turn(bound == 100 ? offset : bound / 100 * offset); }
};

using Shape = Flow (*)(const Input&);

Flow cigar(const Input& x) { return bent_cigar(x.within(100)); }
Flow disc(const Input& x) { return discus(x.within(100)); }
Flow ellipse(const Input& x) { return elliptic(x.within(100)); }
Flow zakharov(const Input& x) { return x.within(100).of<Zakharov>(); }
Flow ackley(const Input& x) { return x.within(100).of<Ackley>(); }
Flow griewank(const Input& x) { return x.within(600).of<Griewank>(); }
Flow rastrigin(const Input& x) { return x.within(5.12).of<Rastrigin>(); }
Flow rosenbrock(const Input& x) { return (x.within(2.048) + 1).of<Rosenbrock>(); }
Flow weierstrass(const Input& x) { return x.within(0.5).of<Weierstrass<21>>(); }
Flow katsuura(const Input& x) { return x.within(5).of<Katsuura>(); }
Flow happy_cat(const Input& x) { return x.within(5).shift(1).of<HappyCat>(); }
Flow hg_bat(const Input& x) { return x.within(5).shift(1).of<HgBat>(); }
Flow schaffer6(const Input& x) { return in_a_ring(x.within(100)).of<ExpandedSchaffer6>(); }
Flow griewank_rosenbrock(const Input& x) { return in_a_ring(x.within(5) + 1).of<GriewankRosenbrock<true>>(); }
Flow levy_2022(const Input& x) { return (0.25 * x.within(100) + 1).of<LevyMontalvo>(); }
/// Its optimum is where the turned offset is 1, and so not at the centre.
Flow levy_2017(const Input& x) { return (0.25 * x.within(100) + 0.75).of<LevyMontalvo>(); }

Flow powers(const Input& x) {
  return x.within(100).each<Power>(tabulate(x.offset.size(), [](std::size_t k) { return k + 1; })).of<Total>();
}

/// The code reads the wrong array here: it is never turned, and in a hybrid it takes the first variables, not its own.
Flow schaffer7(const Input& x) { return x.whole.split(0, x.offset.size()).of<Schaffer7>(); }

/// In a hybrid too, it takes its signs from the first coordinates of the centre.
Flow lunacek(const Input& x) {
  const Flow z = (0.2 * x.offset).scale(signs_of(x.centre));
  return bi_rastrigin(z, x.turn(z));
}

Flow schwefel(const Input& x) {
  const auto n = static_cast<double>(x.offset.size());
  const Flow z = x.within(1000) + 420.9687462275036;
  return z.each<FoldBack>(500).of<Schwefel>() + 418.9828872724338 * n + 1 / n * (0.01 * z).of<BoxPenalty>();
}

/// One shape, or a hybrid of several, each on a share of the shuffled variables.
struct Mixture {
  std::vector<Shape> shapes;
  Coordinates shares{};
};

struct Component {
  Mixture mixture;
  double factor = 1;  ///< Lambda.
  double width = 0;   ///< Sigma: how far its weight reaches.
  double bias = 0;
  bool turned = true;
};

Mixture hybrid_2017(int number) {
  static const std::vector<Mixture> all = {
      {{zakharov, rosenbrock, rastrigin}, {0.2, 0.4, 0.4}},
      {{ellipse, schwefel, cigar}, {0.3, 0.3, 0.4}},
      {{cigar, rosenbrock, lunacek}, {0.3, 0.3, 0.4}},
      {{ellipse, ackley, schaffer7, rastrigin}, {0.2, 0.2, 0.2, 0.4}},
      {{cigar, hg_bat, rastrigin, rosenbrock}, {0.2, 0.2, 0.3, 0.3}},
      {{schaffer6, hg_bat, rosenbrock, schwefel}, {0.2, 0.2, 0.3, 0.3}},
      {{katsuura, ackley, griewank_rosenbrock, schwefel, rastrigin}, {0.1, 0.2, 0.2, 0.2, 0.3}},
      {{ellipse, ackley, rastrigin, hg_bat, disc}, {0.2, 0.2, 0.2, 0.2, 0.2}},
      {{cigar, rastrigin, griewank_rosenbrock, weierstrass, schaffer6}, {0.2, 0.2, 0.2, 0.2, 0.2}},
      {{hg_bat, katsuura, ackley, rastrigin, schwefel, schaffer7}, {0.1, 0.1, 0.2, 0.2, 0.2, 0.2}}};
  return all.at(number - 11);
}

struct Row {
  std::array<Shape, 6> shapes;
  std::array<double, 6> factors;
  std::array<double, 6> widths;
  std::array<double, 6> biases = {0, 100, 200, 300, 400, 500};

  [[nodiscard]] std::vector<Component> components() const {
    std::vector<Component> all;
    for (std::size_t k = 0; k < shapes.size() && shapes[k] != nullptr; ++k)
      all.push_back({{{shapes[k]}}, factors[k], widths[k], biases[k]});
    return all;
  }
};

std::vector<Component> components_2017(int number) {
  // The code's rounding of function 8 has no effect, which leaves Rastrigin.
  constexpr Shape simple[] = {cigar,     powers,  zakharov,  rosenbrock, rastrigin,
                              schaffer7, lunacek, rastrigin, levy_2017,  schwefel};
  static constexpr Row compositions[] = {
      {{rosenbrock, ellipse, rastrigin}, {1, 1e-6, 1}, {10, 20, 30}},
      {{rastrigin, griewank, schwefel}, {1, 10, 1}, {10, 20, 30}},
      {{rosenbrock, ackley, schwefel, rastrigin}, {1, 10, 1, 1}, {10, 20, 30, 40}},
      {{ackley, ellipse, griewank, rastrigin}, {10, 1e-6, 10, 1}, {10, 20, 30, 40}},
      {{rastrigin, happy_cat, ackley, disc, rosenbrock}, {10, 1, 10, 1e-6, 1}, {10, 20, 30, 40, 50}},
      {{schaffer6, schwefel, griewank, rosenbrock, rastrigin}, {5e-4, 1, 10, 1, 10}, {10, 20, 20, 30, 40}},
      {{hg_bat, rastrigin, schwefel, cigar, ellipse, schaffer6},
       {10, 10, 2.5, 1e-26, 1e-6, 5e-4},
       {10, 20, 30, 40, 50, 60}},
      {{ackley, griewank, disc, rosenbrock, happy_cat, schaffer6},
       {10, 10, 1e-6, 1, 1, 5e-4},
       {10, 20, 30, 40, 50, 60}}};
  if (number <= 10) return {{{{simple[number - 1]}}}};
  if (number <= 20) return {{hybrid_2017(number)}};
  if (number <= 28) return compositions[number - 21].components();
  const int second = number == 29 ? 16 : 18;
  return {{hybrid_2017(15), 1, 10, 0}, {hybrid_2017(second), 1, 30, 100}, {hybrid_2017(second + 1), 1, 50, 200}};
}

std::vector<Component> components_2022(int number) {
  constexpr Shape simple[] = {zakharov, rosenbrock, schaffer7, rastrigin, levy_2022};
  static const std::vector<Mixture> hybrids = {
      {{cigar, hg_bat, rastrigin}, {0.4, 0.4, 0.2}},
      {{hg_bat, katsuura, ackley, rastrigin, schwefel, schaffer7}, {0.1, 0.2, 0.2, 0.2, 0.1, 0.2}},
      {{katsuura, happy_cat, griewank_rosenbrock, schwefel, ackley}, {0.3, 0.2, 0.2, 0.1, 0.2}}};
  static constexpr Row compositions[] = {{{rosenbrock, ellipse, cigar, disc, ellipse},
                                          {1, 1e-6, 1e-26, 1e-6, 1e-6},
                                          {10, 20, 30, 40, 50},
                                          {0, 200, 300, 100, 400}},
                                         {{schwefel, rastrigin, hg_bat}, {1, 1, 1}, {20, 10, 10}, {0, 200, 100}},
                                         {{schaffer6, schwefel, griewank, rosenbrock, rastrigin},
                                          {5e-4, 1, 10, 1, 10},
                                          {20, 20, 30, 30, 20},
                                          {0, 200, 300, 400, 200}},
                                         {{hg_bat, rastrigin, schwefel, cigar, ellipse, schaffer6},
                                          {10, 10, 2.5, 1e-26, 1e-6, 5e-4},
                                          {10, 20, 30, 40, 50, 60},
                                          {0, 300, 500, 100, 400, 200}}};
  if (number <= 5) return {{{{simple[number - 1]}}}};
  if (number <= 8) return {{hybrids[number - 6]}};
  std::vector<Component> all = compositions[number - 9].components();
  if (number == 9) all.back().turned = false;
  if (number == 10) all.front().turned = false;
  return all;
}

Flow hybrid(const Mixture& mixture, const Flow& shuffled, const Coordinates& centre) {
  std::vector<Flow> values;
  for (std::size_t k = 0, first = 0; k < mixture.shapes.size(); ++k) {
    const auto share = static_cast<std::size_t>(std::ceil(mixture.shares[k] * static_cast<double>(shuffled.size())));
    const std::size_t count = k + 1 < mixture.shapes.size() ? share : shuffled.size() - first;
    values.push_back(mixture.shapes[k]({shuffled.split(first, count), nullptr, centre, shuffled}));
    first += count;
  }
  return std::accumulate(values.begin() + 1, values.end(), values.front());
}

/// The x for which matrix (x - centre) is 1 in every variable, by Gauss-Jordan elimination. The matrix is not
/// orthogonal.
Coordinates where_ones(SquareMatrix matrix, const Coordinates& centre) {
  const std::size_t n = centre.size();
  Coordinates right(n, 1);
  for (std::size_t j = 0; j < n; ++j) {
    std::size_t pivot = j;
    for (std::size_t i = j; i < n; ++i)
      pivot = std::abs(matrix[i * n + j]) > std::abs(matrix[pivot * n + j]) ? i : pivot;
    for (std::size_t k = 0; k < n; ++k) std::swap(matrix[j * n + k], matrix[pivot * n + k]);
    std::swap(right[j], right[pivot]);
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = i == j ? 0 : matrix[i * n + j] / matrix[j * n + j];
      for (std::size_t k = j; k < n; ++k) matrix[i * n + k] -= factor * matrix[j * n + k];
      right[i] -= factor * right[j];
    }
  }
  return tabulate(n, [&](std::size_t j) { return centre[j] + right[j] / matrix[j * n + j]; });
}

}  // namespace
}  // namespace cec

Definition define_cec(const Function& function, std::size_t dimension, const std::string& data_dir) {
  const int number = function.number;
  const auto components =
      function.suite == Suite::cec2017 ? cec::components_2017(number) : cec::components_2022(number);
  const std::size_t count = components.size();
  const DataFiles files(function, data_dir);
  const auto centres = files.centres(count, dimension);
  const auto matrices = files.matrices(fmt::format("M_{}_D{}.txt", number, dimension), count, dimension);
  std::vector<std::vector<std::size_t>> shuffles;
  if (components[0].mixture.shapes.size() > 1)
    shuffles = files.permutations(fmt::format("shuffle_data_{}_D{}.txt", number, dimension), count, dimension);

  const Flow x(dimension);
  std::vector<Flow> values;
  std::vector<Flow> distances;
  Coordinates decays;
  for (std::size_t k = 0; k < count; ++k) {
    const auto& [mixture, factor, width, bias, turned] = components[k];
    const Flow offset = x.shift(centres[k]);
    if (count > 1) distances.push_back(offset.of<Sphere>());
    const Flow value = shuffles.empty()
                           ? mixture.shapes[0]({offset, turned ? &matrices[k] : nullptr, centres[k], offset})
                           : cec::hybrid(mixture, offset.rotate(matrices[k]).permute(shuffles[k]), centres[k]);
    values.push_back(count > 1 ? factor * value + bias : value);
    if (count > 1) decays.push_back(0.5 / (static_cast<double>(dimension) * width * width));
  }
  Flow value = values[0];
  if (count > 1) {
    const Flow weights = Flow::join(distances).each<InverseDistanceWeight>(decays);
    value = Flow::join(values).blend(weights);
  }
  const bool off_centre = components[0].mixture.shapes[0] == cec::levy_2017;
  return {(value + function.best).finish(), {off_centre ? cec::where_ones(matrices[0], centres[0]) : centres[0]}};
}

}  // namespace blastopt::detail
