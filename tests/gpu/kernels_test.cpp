// Each kernel gives the CPU's bits.
#include <numeric>

#include "tests/gpu/support.hpp"

namespace blastopt::detail {
namespace {

using Kernels = OnGpu;

/// Whether `work`, which takes a Rig, gives the same numbers on both.
template <class Work>
testing::AssertionResult agree(const ProblemSpec& spec, const Work& work, LaunchLimits limits = {}) {
  for (const Precision precision : both_precisions) {
    testing::AssertionResult same =
        same_bits(work(Rig(spec, gpu_in(precision, limits))), work(Rig(spec, scalar_in(precision))));
    if (!same)
      return same << " for " << spec.name() << ", " << spec.dimension.value_or(0) << ", " << name_of(precision);
  }
  return testing::AssertionSuccess();
}

/// Each group's values, and then its best.
Numbers evaluated(const Rig& rig, const std::vector<Group>& groups) {
  std::vector<Best> best(groups.size());
  Numbers numbers(points_in(groups));
  rig.engine->evaluate(groups, best, numbers);
  for (const Best& winner : best) numbers.insert(numbers.end(), {static_cast<double>(winner.index), winner.cost});
  return numbers;
}

/// Every source, cut where no line begins. The centre is near a corner, so that many points need repair.
auto every_source(std::size_t count) {
  return [count](const Rig& rig) {
    const Landscape& box = rig.problem.landscape;
    Numbers centre(rig.dimension());
    for (std::size_t d = 0; d < centre.size(); ++d) centre[d] = 0.9 * box.lower[d] + 0.1 * box.upper[d];
    const Numbers rows = rig.rows(Group::uniform(count + 2, {5}));
    const auto swarm = rig.engine->make_swarm(count + 1);
    swarm->place(Group::uniform(count + 1, {6}));
    const auto exponent = static_cast<double>(rig.dimension());
    return evaluated(
        rig, {Group::uniform(0, {1, 1}).slice(3, count), Group::bang(0, {2, 1}, centre.data(), 0.1).slice(1, count),
              Group::shrapnel(0, {3, 1}, centre.data(), 0.5, exponent).slice(21, count),
              Group::scan(0, centre.data(), count).slice(rig.dimension() - 1, count),
              Group::points(0, rows.data()).slice(2, count), Group::agents(0, *swarm).slice(1, count)});
  };
}

Numbers at_awkward_points(const Rig& rig) {
  const std::size_t n = rig.dimension();
  Numbers points = rig.rows(Group::uniform(n < 16 ? 19 : 7, {1}));
  points[n] = infinity;
  points[3 * n - 1] = not_a_number;
  points[3 * n] = -1e25;
  std::fill_n(&points[4 * n], n, 1e-42);
  points[5 * n] = -0.0;
  return evaluated(rig, {Group::points(points.size() / n, points.data())});
}

// The sizes lie around a strip, a window and a block.
TEST_F(Kernels, EvaluateEveryFunction) {
  for (const Function& function : catalogue()) {
    for (const std::size_t dimension : dimensions_of(function, {1, 15, 16, 17, 257, 1025}))
      ASSERT_TRUE(agree(shifted(function, dimension), at_awkward_points));
  }
}

TEST_F(Kernels, MakeAndRepairEverySource) {
  for (const std::size_t dimension : {1, 2, 15, 16, 23, 33, 48, 128, 256, 273, 1024, 2049}) {
    ProblemSpec spec{.function = "levy", .dimension = dimension + 1, .maximize = dimension % 2 == 0, .shift_seed = 1};
    ASSERT_TRUE(agree(spec, every_source(dimension < 40 ? 37 : 3)));
    spec = {.function = "ackley", .dimension = dimension};
    for (std::size_t d = 0; d < dimension; ++d) spec.bounds.push_back({-1.0 - d, d % 5 == 1 ? -1.0 - d : 0.3 * d});
    ASSERT_TRUE(agree(spec, every_source(dimension < 40 ? 18 : 2)));
  }
  ASSERT_TRUE(agree({.function = "schwefel-1.2", .dimension = 1100}, every_source(2)));
}

TEST_F(Kernels, Rotate) {
  for (const std::size_t dimension : {2, 15, 17, 256, 300}) {
    for (const char* function : {"rosenbrock", "schwefel-1.2"}) {
      ASSERT_TRUE(agree({.function = function, .dimension = dimension, .shift_seed = 1, .rotate_seed = 2},
                        every_source(dimension < 40 ? 18 : 1)));
    }
  }
  const Numbers centre(1030, 4);
  ASSERT_TRUE(agree({.function = "levy", .dimension = centre.size(), .rotate_seed = 2},
                    [&](const Rig& rig) { return rig.values(Group::shrapnel(1, {}, centre.data(), 1, 9)); }));
}

// Their slots are in shared memory, and from a few hundred variables on in global memory.
TEST_F(Kernels, RunPipelinesOnEverySource) {
  for (const std::size_t dimension : {7, 33, 140, 1030}) {
    ProblemSpec spec{.function = "bbob/f20", .dimension = dimension, .shift_seed = 1};
    if (dimension < 1000) spec.rotate_seed = 2;
    ASSERT_TRUE(agree(spec, every_source(dimension < 40 ? 18 : 1)));
  }
}

TEST_F(Kernels, RunFormulas) {
  std::string many_slots = "sum(x^2)";
  for (int k = 40; k > 0; --k) many_slots = fmt::format("sin(x1 + {}) * ({})", k, many_slots);
  for (const std::size_t dimension : {3, 40, 300, 1100}) {
    for (const std::string& text : {std::string("x1 / x3 + abs(x2)^1.5 + min(x1, x2) * max(x1, x2) + floor(x1) + "
                                                "round(x2) + where(x1 < x2, 1, where(x3 <= 0, 2, 3))"),
                                    std::string("sum(exp(-x) + log(abs(x)) + sqrt(abs(x)) + sinh(x) + cosh(x) + "
                                                "tanh(x) + atan(x) + cos(pi*x) + sin(pi*x))"),
                                    std::string("sum((x - sum(x)/n)^2) - prod(cos(x/sqrt(i))) + x[n]"), many_slots,
                                    std::string("sum(x[i+5000]) + prod(x[i+5000]) + x1"),  // These have no terms.
                                    fmt::format("sum(i * (x[i+{}] - x[i-1]))", dimension - 2 - dimension / 20)}) {
      ProblemSpec spec = formula(text, dimension);
      spec.shift_seed = 1;
      ASSERT_TRUE(agree(spec, at_awkward_points));
      if (dimension != 300) {
        ASSERT_TRUE(agree(spec, every_source(1)));
      }
    }
  }
}

TEST_F(Kernels, TakeAPointOfAMillionCoordinates) {
  const Numbers centre(1'000'003, 5);
  ASSERT_TRUE(agree(rastrigin(centre.size()),
                    [&](const Rig& rig) { return rig.values(Group::bang(0, {}, centre.data(), 0.005).slice(1, 1)); }));
}

TEST_F(Kernels, ChooseTheEarliestOfEqualsAndNeverANan) {
  Numbers points(3000, 2);
  points[0] = not_a_number;
  points[1801] = points[1802] = points[2700] = 1;
  const Numbers nans(40, not_a_number);
  for (const std::size_t n : {1, 20}) {
    ASSERT_TRUE(agree({.function = "sphere", .dimension = n}, [&](const Rig& rig) {
      return evaluated(rig,
                       {Group::points(points.size() / n, points.data()), Group::points(nans.size() / n, nans.data())});
    }));
  }
}

auto distances_and_sums(std::size_t count) {
  return [count](const Rig& rig) {
    const Numbers centre(rig.dimension(), 4);
    const Numbers anchors = rig.rows(Group::uniform(3, {2}));
    const Group shrapnel = Group::shrapnel(0, {}, centre.data(), 1, 9).slice(5, count);
    Numbers numbers(2 * count + rig.dimension());
    const std::span<double> all = numbers;
    rig.engine->measure(std::vector<Probe>{{shrapnel, anchors, all.first(count)},
                                           {Group::uniform(count, {}), centre, all.subspan(count, count)}});
    rig.engine->weighted_sum(shrapnel, all.first(count), all.last(rig.dimension()));
    return numbers;
  };
}

TEST_F(Kernels, MeasureDistancesAndSumPoints) {
  for (const std::size_t dimension : {1, 7, 33, 300, 1030})
    ASSERT_TRUE(agree(rastrigin(dimension), distances_and_sums(dimension < 40 ? 530 : 3)));
}

Numbers after_two_moves(const Rig& rig) {
  const std::uint32_t agents = rig.dimension() < 100 ? 37 : 5;
  std::vector<std::uint32_t> ranking;
  Numbers costs;
  for (std::uint32_t place = 0; place < agents; ++place) {
    ranking.push_back(place * 3 % agents);
    costs.push_back(place * place);
  }
  const std::vector<Niche> niches = {{0, 1, 1}, {1, agents - 3, agents - 3}, {agents - 2, 2, 1}};
  const auto swarm = rig.engine->make_swarm(agents);
  swarm->place(Group::uniform(agents, {4}));
  for (const Repair repair : {Repair::redraw, Repair::clamp})
    EXPECT_TRUE(rig.engine->move(*swarm, {ranking, costs, niches, 300, {9, 1}, repair}, [] { return false; }));
  return rig.rows(Group::agents(agents, *swarm));
}

TEST_F(Kernels, MoveSwarms) {
  for (const std::size_t dimension : {1, 7, 33, 1030}) ASSERT_TRUE(agree(rastrigin(dimension), after_two_moves));
}

TEST_F(Kernels, AnAbandonedMoveChangesNothing) {
  const Rig rig(rastrigin(20), gpu_in(Precision::f64, {.work = 1}));
  const auto swarm = rig.engine->make_swarm(2);
  swarm->place(Group::uniform(2, {}));
  const std::vector<std::uint32_t> ranking = {0, 1};
  const Niche both{0, 2, 2};
  EXPECT_FALSE(rig.engine->move(*swarm, {ranking, Numbers{1, 2}, {&both, 1}, 1}, [] { return true; }));
  EXPECT_EQ(rig.rows(Group::agents(2, *swarm)), rig.rows(Group::uniform(2, {})));
}

TEST_F(Kernels, WorkThatIsCutIntoWavesKeepsEveryBit) {
  for (const LaunchLimits limits : {LaunchLimits{.bytes = 1}, {.bytes = 9000}, {.work = 3000}}) {
    for (const std::size_t dimension : {3, 40}) {
      ASSERT_TRUE(agree(rastrigin(dimension), every_source(dimension == 3 ? 600 : 40), limits));
      ASSERT_TRUE(agree(rastrigin(dimension), distances_and_sums(260), limits));
      ASSERT_TRUE(agree(rastrigin(dimension), after_two_moves, limits));
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
