// What is special to the CUDA sources. The other tests run on them as on any back end.
#include "kernels/cuda/device.hpp"

#include <numeric>

#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

std::vector<const Device*> devices() {
  std::vector<const Device*> all;
#ifdef BLASTOPT_HAS_CUDA_HOST
  all.push_back(&cuda_host_device);
#endif
  if (cuda_device.obstacle().empty()) all.push_back(&cuda_device);
  return all;
}

/// The results of every kind of work that an engine does, end to end.
Numbers exercise(Engine& engine, std::size_t dimension) {
  constexpr std::uint32_t count = 600;
  const Numbers centre(dimension, 4);
  Numbers rows(count * dimension);
  const Group shrapnel = Group::shrapnel(5 + count, {}, centre.data(), 1, 9).slice(5, count);
  engine.write(shrapnel, rows);

  const auto swarm = engine.make_swarm(count / 10);
  swarm->place(Group::points(count / 10, rows.data()));
  std::vector<std::uint32_t> ranking(count / 10);
  std::iota(ranking.rbegin(), ranking.rend(), 0);
  const Numbers costs(ranking.rbegin(), ranking.rend());
  const std::vector<Niche> niches = {{0, 45, 30}, {45, 15, 2}};
  swarm->move({ranking, costs, niches, 2}, [] { return false; });

  const std::vector<Group> groups = {shrapnel, Group::bang(3, {}, centre.data(), 0.2),
                                     Group::points(count, rows.data()).slice(7, count - 7),
                                     Group::agents(count / 10, *swarm)};
  std::vector<Best> best(groups.size());
  Numbers values(2 * count - 4 + count / 10);
  engine.evaluate(groups, best, values);
  Numbers distances(count);
  engine.nearest(shrapnel, std::span(rows).first(3 * dimension), distances);
  Numbers sum(dimension);
  engine.weighted_sum(shrapnel, distances, sum);

  for (const Numbers& more : {values, distances, sum}) rows.insert(rows.end(), more.begin(), more.end());
  for (const Best& winner : best) rows.insert(rows.end(), {static_cast<double>(winner.index), winner.cost});
  return rows;
}

TEST(Device, SplitsABatchThatDoesNotFitWithoutChangingABit) {
  if (devices().empty()) GTEST_SKIP() << "there is neither a GPU nor Thrust";
  for (const std::size_t dimension : {3, 40}) {
    for (const Precision precision : {Precision::f64, Precision::f32}) {
      const Rig rig({.function = "rastrigin", .dimension = dimension, .rotate_seed = 1}, {"scalar", 1, precision});
      const Numbers expected = exercise(*rig.engine, dimension);
      for (const Device* device : devices()) {
        for (const std::size_t memory : {1, 20'000, 300'000, 0}) {
          const auto engine = device->make_engine(rig.problem.landscape, precision, memory);
          ASSERT_TRUE(same_bits(exercise(*engine, dimension), expected)) << dimension << ", " << memory << " bytes";
          EXPECT_GT(engine->device_times()->kernels, 0);
          EXPECT_GT(engine->device_times()->transfers, 0);
        }
      }
    }
  }
}

TEST(Device, WithoutAGpuAutoFallsBackAndCudaIsRefused) {
  if (cuda_device.obstacle().empty()) GTEST_SKIP() << "this machine has a GPU";
  EXPECT_EQ(resolve({}, {1e12, 1e15}).backend, widest_cpu_backend().name);
  EXPECT_EQ(gpu_model(), "");
  EXPECT_TRUE(refused([] { resolve({.backend = "cuda"}); }, "cuda is not available: " + cuda_device.obstacle()));
#ifdef BLASTOPT_HAS_CUDA
  EXPECT_EQ(cuda_device.obstacle().find("this build"), std::string::npos);
#endif
}

TEST(Device, AutoTakesAGpuOnlyForLargeWorkThatStaysOnIt) {
  std::vector<Backend> choices(backends().begin(), backends().end());
  std::ranges::find(choices, Processor::gpu, &Backend::processor)->obstacle = [] { return std::string(); };
  const auto on_gpu = [&](const ProblemSpec& spec, std::size_t batch, std::uint64_t budget, std::size_t threads = 2) {
    return resolve({.threads = threads}, workload_of(make_problem(spec), batch, budget), choices).backend == "cuda";
  };
  const ProblemSpec built_in{.function = "rastrigin", .dimension = 1000};
  EXPECT_TRUE(on_gpu(built_in, 4096, 10'000'000));
  EXPECT_FALSE(on_gpu(built_in, 15, 10'000'000));
  EXPECT_FALSE(on_gpu(built_in, 4096, 10'000));
  EXPECT_FALSE(on_gpu(built_in, 4096, 10'000'000, 64));
  EXPECT_FALSE(on_gpu(custom(1000, {{0, 1}}, bowl), 4096, 10'000'000));
}

}  // namespace
}  // namespace blastopt::detail
