// A study's conclusions, from times made up for the purpose.
#include "host/experiments/timing/study.hpp"

#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

Comparison made_up(std::size_t dimension, std::size_t batch, double device_seconds, std::size_t runs = 1) {
  return {{"bang", "sphere", dimension, batch, Precision::f64, runs},
          1,
          {{"scalar", Processor::cpu, 2, 5},
           {"scalar", Processor::cpu, 1, 8},
           {"avx2", Processor::cpu, 2, 2},
           {"device", Processor::gpu, 1, device_seconds}}};
}

TEST(Study, SpeedUpsAreOverOneScalarThreadAndTheBestCpuBackend) {
  const Comparison comparison = made_up(2, 16, 1);
  EXPECT_EQ(comparison.over_scalar(comparison.timings[2]), 4);
  EXPECT_EQ(comparison.over_best_cpu(comparison.timings[1]), 0.25);
}

TEST(Study, TheGpuOvertakesWhereItStartsToWinForGood) {
  const std::vector<Case> found = gpu_crossovers(std::vector{made_up(2, 1, 1), made_up(2, 10, 3), made_up(2, 100, 1),
                                                             made_up(2, 1000, 1), made_up(9, 1, 1), made_up(9, 10, 3)});
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].batch, 100);
  EXPECT_EQ(found[1].batch, 0);
}

TEST(Study, RunsSideBySideAreAnAxisOfTheirOwn) {
  const std::vector all = {made_up(2, 16, 3, 1), made_up(2, 16, 1, 64), made_up(2, 256, 1, 1), made_up(2, 256, 1, 64)};
  const std::vector<Case> by_runs = gpu_crossovers(all, &Case::runs);
  const std::vector<Case> by_batch = gpu_crossovers(all, &Case::batch);
  ASSERT_EQ(by_runs.size() + by_batch.size(), 4);
  EXPECT_EQ(std::tuple(by_runs[0].runs, by_runs[1].runs, by_batch[0].batch, by_batch[1].batch),
            std::tuple(64, 1, 256, 16));
}

TEST(Study, StopsAtADisagreementInTheLastBit) {
  const Numbers right = {1, 2};
  const Numbers wrong = {1, std::nextafter(2, 3)};
  const auto giving = [](const Numbers& numbers) { return Timed{[&] { return std::span(numbers); }, 1}; };
  const std::vector<Hardware> machines(2);
  EXPECT_NO_THROW(require_agreement(std::vector{giving(right), giving(right)}, machines, {}));
  EXPECT_THROW(require_agreement(std::vector{giving(right), giving(wrong)}, machines, {}), std::runtime_error);
  const Numbers zero = {0.0};
  const Numbers negative_zero = {-0.0};
  EXPECT_THROW(require_agreement(std::vector{giving(zero), giving(negative_zero)}, machines, {}), std::runtime_error);
}

TEST(Study, TakesTheWholeGridOnlyWhenAskedOrNarrowed) {
  const auto largest = [](const StudySpec& spec) {
    double most = 0;
    const Study study(spec);
    for (const Case& subject : study.cases()) most = std::max(most, size_of(subject));
    return most;
  };
  EXPECT_LT(largest({}), 2e5);
  EXPECT_GT(largest({.backends = {"scalar"}, .threads = {1}, .full = true}), 2e6);
  EXPECT_GT(largest({.backends = {"scalar"}, .threads = {1}, .tasks = {"bang"}}), 2e6);
}

}  // namespace
}  // namespace blastopt::detail
