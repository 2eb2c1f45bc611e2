// Points that a caller has on the GPU get the CPU's values, there.
#include "tests/gpu/caller.hpp"

namespace blastopt::detail {
namespace {

using DeviceArrays = OnGpu;

/// The points lie column by column, and the values backwards in every other place.
template <class T>
testing::AssertionResult match_the_cpu(const ProblemSpec& spec, std::size_t count, Precision precision,
                                       LaunchLimits limits = {}) {
  PreparedFunction function(spec, gpu_in(precision, limits));
  const Numbers rows = Rig(spec, scalar_in()).rows(Group::uniform(count, {1}));
  const std::vector<T> points(rows.begin(), rows.end());
  std::vector<T> expected(2 * count, -1);
  const auto batch_in = [&](const T* columns, T* values, void* stream) {
    return DeviceBatch{{columns, precision_of<T>, 1, static_cast<std::ptrdiff_t>(count)},
                       count,
                       {values + 2 * count - 1, precision_of<T>, -2},
                       stream};
  };
  Caller caller(first_usable_gpu().value_or(0));
  T* values = caller.upload(expected);
  function.evaluate(batch_in(caller.upload(points), values, caller.stream()));
  const DeviceBatch here = batch_in(points.data(), expected.data(), nullptr);
  PreparedFunction(spec, scalar_in(precision)).evaluate(here.points, count, here.values, {});
  // The same array of the host's, through the GPU.
  std::vector<T> sent(2 * count, -1);
  function.evaluate(here.points, count, batch_in(points.data(), sent.data(), nullptr).values, {});
  if (caller.download(values, 2 * count) == expected && sent == expected) return testing::AssertionSuccess();
  return testing::AssertionFailure() << spec.name() << " at " << spec.dimension.value_or(0);
}

TEST_F(DeviceArrays, OfEitherPrecisionAndAnyStridesMatchTheCpu) {
  for (const Precision precision : both_precisions) {
    for (const ProblemSpec& spec : {rastrigin(3), rastrigin(20), {.function = "bbob/f24", .dimension = 5}}) {
      EXPECT_TRUE(match_the_cpu<double>(spec, 37, precision));
      EXPECT_TRUE(match_the_cpu<float>(spec, 1, precision));
    }
  }
}

TEST_F(DeviceArrays, AreDividedAmongBlocksAndLaunches) {
  for (const LaunchLimits limits : {LaunchLimits{}, {.work = 1}}) {
    EXPECT_TRUE(match_the_cpu<float>(rastrigin(2), 600, Precision::f32, limits));
    EXPECT_TRUE(match_the_cpu<double>(rastrigin(17), 40, Precision::f64, limits));
  }
}

TEST_F(DeviceArrays, GetScratchForLongPointsAndManySlots) {
  std::string many_slots = "sum(x^2)";
  for (int k = 40; k > 0; --k) many_slots = fmt::format("sin(x1 + {}) * ({})", k, many_slots);
  for (const ProblemSpec& spec :
       {rastrigin(1100), formula(many_slots, 1100), {.function = "bbob/f20", .dimension = 1100}})
    EXPECT_TRUE(match_the_cpu<double>(spec, 3, Precision::f64));
}

TEST_F(DeviceArrays, MustBothBeOnTheGpu) {
  PreparedFunction function(rastrigin(2), {});
  Caller caller(first_usable_gpu().value_or(0));
  Numbers here(2);
  double* there = caller.upload(here);
  const auto evaluating = [&](const double* points, double* values) {
    return [=, &function] { function.evaluate({StridedPoints::of(points, 2), 1, StridedValues::of(values)}); };
  };
  EXPECT_TRUE(refused(evaluating(here.data(), there), "not in a GPU's memory"));
  EXPECT_TRUE(refused(evaluating(there, here.data()), "the room for their values is not"));
}

}  // namespace
}  // namespace blastopt::detail
