// Evaluation and reductions: against plain loops, and bit for bit between back ends.
#include <sys/mman.h>

#include <numeric>

#include "host/problem/transforms.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

std::set<std::size_t> dimensions_for(const Function& function) {
  return dimensions_of(function, {1, 7, 16, 17, 33, 1001, 1025});
}

TEST(Evaluation, EveryFunctionHasTheSameBitsOnEveryBackend) {
  for (const Function& function : catalogue()) {
    for (const std::size_t dimension : dimensions_for(function)) {
      for (const Precision precision : both_precisions) {
        const ProblemSpec spec = shifted(function, dimension);
        const Rig reference(spec, {"scalar", 1, precision});
        Numbers points = reference.rows(Group::uniform(37, {1}));
        points[3 * dimension] = infinity;
        points[4 * dimension] = -1e25;
        points[5 * dimension] = 0;
        const Numbers expected = reference.values(points);
        for (const Hardware& hardware : every_backend(precision)) {
          ASSERT_TRUE(same_bits(Rig(spec, hardware).values(points), expected))
              << function.name << ' ' << dimension << ", " << label(hardware);
        }
      }
    }
  }
}

TEST(Evaluation, ANanCoordinateSpoilsItsOwnRowAlone) {
  for (const Function& function : catalogue()) {
    for (const std::size_t dimension : dimensions_for(function)) {
      const ProblemSpec spec = plain(function, dimension);
      for (const Hardware& hardware : every_backend()) {
        Numbers points = Rig(spec, hardware).rows(Group::uniform(19, {}));
        Numbers expected = evaluate(spec, hardware, points);
        points[2 * dimension] = points[8 * dimension - 1] = points.back() = not_a_number;
        expected[2] = expected[7] = expected[18] = not_a_number;
        ASSERT_TRUE(same_bits(evaluate(spec, hardware, points), expected))
            << function.name << ' ' << dimension << ", " << label(hardware);
      }
    }
  }
}

TEST(Evaluation, ReadsNothingPastTheLastRow) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t size = 8 * page;
  auto* memory =
      static_cast<char*>(mmap(nullptr, size + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_EQ(mprotect(memory + size, page, PROT_NONE), 0);
  for (const std::size_t n : {16, 17, 31, 1025}) {
    const double* rows = reinterpret_cast<const double*>(memory + size) - 3 * n;
    const ProblemSpec rotated{.function = "sphere", .dimension = std::min<std::size_t>(n, 40), .rotate_seed = 1};
    for (const ProblemSpec& spec : {ProblemSpec{.function = "levy", .dimension = n},
                                    {.function = "schwefel-1.2", .dimension = n},
                                    rotated,
                                    {.function = "bbob/f8", .dimension = n},
                                    formula("sum(x[i+2] - x)", n)}) {
      for (const Hardware& hardware : every_backend()) {
        const Rig rig(spec, hardware);
        EXPECT_EQ(rig.values(Group::points(3, rows)), rig.values(Numbers(3 * rig.dimension())));
      }
    }
  }
  munmap(memory, size + page);
}

TEST(Evaluation, KnownOptimaHaveTheirValueAndFollowAShift) {
  for (const Function& function : catalogue()) {
    const std::size_t dimension = nearest_dimension(function, 20);
    if (function.base_function == find_named(catalogue(), "function", "noisy-quartic").base_function) continue;
    const ProblemSpec spec = shifted(function, dimension);
    const Rig rig(spec, resolve({}));
    const Landscape& landscape = rig.problem.landscape;
    const double best = rig.problem.built_in.best_in(dimension);
    const double tolerance = 1e-8 * std::max(1.0, std::abs(best));
    std::vector<Numbers> optima = rig.problem.built_in.optima_in(dimension);
    ASSERT_GE(optima.size(), function.contest.peaks) << function.name;
    ASSERT_FALSE(optima.empty()) << function.name;
    for (Numbers x : optima) {
      for (std::size_t d = 0; d < dimension; ++d) {
        if (spec.shift_seed) x[d] += landscape.shift[d];
        ASSERT_TRUE(x[d] >= landscape.lower[d] && x[d] <= landscape.upper[d]) << function.name;
      }
      EXPECT_NEAR(rig.values(x)[0], best, tolerance) << function.name;
    }
  }
}

TEST(Evaluation, NoRandomShiftOfSchwefelUncoversADeeperMinimum) {
  Numbers line(2001);
  for (std::size_t k = 0; k < line.size(); ++k) line[k] = static_cast<double>(k) / 2 - 500;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Rig rig({.function = "schwefel", .dimension = 1, .shift_seed = seed}, resolve({}));
    ASSERT_GE(std::ranges::min(rig.values(line)), -418.98289);
  }
}

TEST(Rotation, IsOrthogonalAndFavoursNoDirection) {
  constexpr std::size_t n = 4;
  constexpr int draws = 4000;
  Numbers sums(n * n);
  Numbers squares(n * n);
  for (int seed = 0; seed < draws; ++seed) {
    const Numbers q = random_rotation(n, seed);
    for (std::size_t k = 0; k < n * n; ++k) {
      const double* row = &q[k / n * n];
      ASSERT_NEAR(std::inner_product(row, row + n, &q[k % n * n], 0.0), k / n == k % n ? 1 : 0, 1e-14);
      sums[k] += q[k];
      squares[k] += q[k] * q[k];
    }
  }
  for (std::size_t k = 0; k < n * n; ++k) {
    EXPECT_NEAR(sums[k] / draws, 0, 0.04);
    EXPECT_NEAR(squares[k] / draws, 1.0 / n, 0.02);
  }
}

// The values are those that 0.2.0 gives. Checkpoints name a shift and a rotation by their bits.
TEST(Rotation, AndShiftKeepTheValuesOfTheirSeeds) {
  for (const auto& [n, value] :
       {std::pair<std::size_t, double>{5, 42.022349757381704}, {37, 3312.2381594887356}, {300, 293595.8283140183}}) {
    Numbers x(n);
    for (std::size_t d = 0; d < n; ++d) x[d] = static_cast<double>(d % 7) / 3;
    EXPECT_EQ(
        Rig({.function = "ellipsoid", .dimension = n, .shift_seed = 2, .rotate_seed = 3}, resolve({})).values(x)[0],
        value);
  }
}

TEST(Rotation, TurnsTheFunctionAboutItsShiftedOptimum) {
  for (const std::size_t n : {2, 7, 33}) {
    const ProblemSpec spec{.function = "rosenbrock", .dimension = n, .shift_seed = 1, .rotate_seed = 2};
    const Rig reference(spec, {"scalar", 1});
    const Landscape& landscape = reference.problem.landscape;
    const Numbers points = reference.rows(Group::uniform(103, {}));
    Numbers turned(points.size(), 1);
    for (std::size_t k = 0; k < points.size(); ++k) {
      for (std::size_t j = 0; j < n; ++j) {
        turned[k] += landscape.rotation[k % n * n + j] * (points[k / n * n + j] - landscape.shift[j] - 1);
      }
    }
    const Numbers expected = Rig({.function = "rosenbrock", .dimension = n}, {"scalar", 1}).values(turned);
    const Numbers values = reference.values(points);
    for (std::size_t k = 0; k < values.size(); ++k) ASSERT_NEAR(values[k], expected[k], 1e-12 * expected[k]);
    for (const Precision precision : both_precisions) {
      const Numbers scalar = Rig(spec, {"scalar", 1, precision}).values(points);
      for (const Hardware& hardware : every_machine(precision)) {
        ASSERT_TRUE(same_bits(Rig(spec, hardware).values(points), scalar)) << label(hardware);
      }
    }
  }
}

struct Shape {
  std::size_t dimension;
  std::size_t count;
};

class Recipes : public testing::TestWithParam<Shape> {
 protected:
  [[nodiscard]] std::vector<Group> groups() const {
    const std::size_t count = GetParam().count;
    return {Group::uniform(3 + count, {1, 1}).slice(3, count), Group::bang(count, {2, 1}, centre.data(), 0.3),
            Group::scan(GetParam().dimension - 1 + count, centre.data(), count).slice(GetParam().dimension - 1, count),
            Group::shrapnel(21 + count, {}, corner.data(), 1, 30).slice(21, count)};
  }

  ProblemSpec spec{.function = "ackley", .dimension = GetParam().dimension, .shift_seed = 1};
  Numbers centre = Numbers(GetParam().dimension, 1.5);
  Numbers corner = Numbers(GetParam().dimension, -31);
};

INSTANTIATE_TEST_SUITE_P(Shapes, Recipes,
                         testing::Values(Shape{1, 1}, Shape{2, 20'001}, Shape{15, 101}, Shape{33, 700}, Shape{1001, 15},
                                         Shape{70'001, 3}),
                         [](const auto& shape) {
                           return fmt::format("{}x{}", shape.param.count, shape.param.dimension);
                         });

TEST_P(Recipes, GiveTheSamePointsAndValuesEverywhereHoweverTheyAreCut) {
  for (const Precision precision : both_precisions) {
    const Rig reference(spec, {"scalar", 1, precision});
    const std::vector<Group> batch = groups();
    std::vector<Numbers> rows;
    Numbers expected;
    for (const Group& group : batch) {
      rows.push_back(reference.rows(group));
      std::ranges::copy(reference.values(rows.back()), std::back_inserter(expected));
    }
    for (const Hardware& hardware : every_machine(precision)) {
      SCOPED_TRACE(label(hardware));
      const Rig rig(spec, hardware);
      std::vector<Best> best(batch.size());
      Numbers values(expected.size());
      rig.engine->evaluate(batch, best, values);
      ASSERT_TRUE(same_bits(values, expected));
      for (std::size_t g = 0; g < batch.size(); ++g) {
        const double* own = &values[g * batch[g].count];
        ASSERT_EQ(best[g].index, std::min_element(own, own + batch[g].count) - own);
        ASSERT_EQ(best[g].cost, own[best[g].index]);
        ASSERT_TRUE(same_bits(rig.rows(batch[g]), rows[g]));
        const double* winner = &rows[g][best[g].index * rig.dimension()];
        ASSERT_TRUE(same_bits(rig.rows(batch[g].slice(best[g].index, 1)), {winner, winner + rig.dimension()}));
      }
    }
  }
}

TEST_P(Recipes, DistancesAndWeightedSumsMatchPlainLoops) {
  const auto [n, count] = GetParam();
  const Group group = groups()[0];
  Numbers anchors = centre;
  anchors.insert(anchors.end(), corner.begin(), corner.end());
  Numbers weights(count);
  for (std::size_t k = 0; k < count; ++k) weights[k] = 1.0 / static_cast<double>(k + 1);
  for (const Precision precision : both_precisions) {
    const Numbers rows = Rig(spec, {"scalar", 1, precision}).rows(group);
    std::vector<Numbers> distances;
    std::vector<Numbers> sums;
    for (const Hardware& hardware : every_machine(precision)) {
      const Rig rig(spec, hardware);
      rig.engine->measure(std::array{Probe{group, anchors, distances.emplace_back(count)}});
      rig.engine->weighted_sum(group, weights, sums.emplace_back(n));
      ASSERT_TRUE(same_bits(distances.back(), distances[0])) << label(hardware);
      ASSERT_TRUE(same_bits(sums.back(), sums[0])) << label(hardware);
    }
    for (std::size_t k = 0; k < count; ++k) {
      std::array<double, 2> squares{};
      for (std::size_t d = 0; d < n; ++d) {
        for (std::size_t a = 0; a < 2; ++a) squares.at(a) += std::pow((rows[k * n + d] - anchors[a * n + d]) / 32, 2);
        sums[0][d] -= weights[k] * rows[k * n + d];
      }
      const double nearest = std::ranges::min(squares);
      ASSERT_NEAR(distances[0][k], nearest, nearest * (precision == Precision::f64 ? 1e-12 : 1e-5));
    }
    for (const double rest : sums[0]) ASSERT_NEAR(rest, 0, 1e-10);
  }
}

TEST(Best, IsTheEarliestOfEqualsAndNeverANan) {
  Numbers points(50'000, 2);
  points[0] = not_a_number;
  points[30'001] = points[45'000] = 1;
  points[20'000] = points[40'000] = 3;
  const Group group = Group::points(points.size(), points.data());
  for (const Hardware& hardware : every_machine(Precision::f64)) {
    for (const bool maximize : {false, true}) {
      Best best;
      Rig({.function = "sphere", .dimension = 1, .maximize = maximize}, hardware)
          .engine->evaluate({&group, 1}, {&best, 1}, {});
      EXPECT_EQ(best.index, maximize ? 20'000 : 30'001) << label(hardware);
      EXPECT_EQ(best.cost, maximize ? -9 : 1) << label(hardware);
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
