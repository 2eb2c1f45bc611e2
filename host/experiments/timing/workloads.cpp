#include "host/experiments/timing/workloads.hpp"

#include <array>
#include <numeric>

#include "host/algorithms/registry.hpp"
#include "host/run/run.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

using Numbers = std::vector<double>;
using Call = decltype(Timed::call);

constexpr std::size_t batches_in_a_run = 5;

struct Stage {
  Engine& engine;
  const Landscape& landscape;
  std::size_t batch;

  [[nodiscard]] Group uniform() const { return Group::uniform(batch, {1}); }
  [[nodiscard]] Numbers rows(std::size_t count) const {
    Numbers result(count * landscape.dimension());
    engine.write(Group::uniform(count, {2}), result);
    return result;
  }
};

Call given_points(Stage stage) {
  return [stage, rows = stage.rows(stage.batch), values = Numbers(stage.batch)]() mutable {
    evaluate_rows(stage.engine, rows.data(), values);
    return std::span<const double>(values);
  };
}

Call explosion(Stage stage, Group group) {
  return [stage, group, centre = stage.rows(1), result = Numbers()]() mutable {
    group.centre = centre.data();
    Best best;
    stage.engine.evaluate({&group, 1}, {&best, 1}, {});
    result = {static_cast<double>(best.index), best.cost};
    return std::span<const double>(result);
  };
}

Call shrapnel(Stage stage) {
  // The exponent that GEM has halfway through a run.
  const double exponent = 6 * static_cast<double>(stage.landscape.dimension());
  return explosion(stage, Group::shrapnel(stage.batch, {}, nullptr, 0.5, exponent));
}

Call bang(Stage stage) { return explosion(stage, Group::bang(stage.batch, {}, nullptr, 1e-3)); }

Call distances(Stage stage) {
  return [stage, anchors = stage.rows(4), result = Numbers(stage.batch)]() mutable {
    stage.engine.nearest(stage.uniform(), anchors, result);
    return std::span<const double>(result);
  };
}

Call centre_of_mass(Stage stage) {
  return [stage, weights = Numbers(stage.batch, 1 / static_cast<double>(stage.batch)),
          sum = Numbers(stage.landscape.dimension())]() mutable {
    stage.engine.weighted_sum(stage.uniform(), weights, sum);
    return std::span<const double>(sum);
  };
}

Call forces(Stage stage) {
  const auto agents = static_cast<std::uint32_t>(stage.batch);
  const std::shared_ptr<Swarm> swarm = stage.engine.make_swarm(agents);
  swarm->place(stage.uniform());
  std::vector<std::uint32_t> ranking(agents);
  std::iota(ranking.begin(), ranking.end(), 0);
  return [=, costs = Numbers(ranking.begin(), ranking.end()), values = Numbers(agents), draw = 0ULL]() mutable {
    const Niche everyone{0, agents, agents};
    swarm->move({ranking, costs, {&everyone, 1}, 1e-3, {1, ++draw}}, [] { return false; });
    const Group group = Group::agents(agents, *swarm);
    Best best;
    stage.engine.evaluate({&group, 1}, {&best, 1}, values);
    return std::span<const double>(values);
  };
}

struct Kernel {
  std::string_view name;
  Call (*prepare)(Stage);
};

constexpr std::array<Kernel, 6> kernels = {{{"evaluate", given_points},
                                            {"shrapnel", shrapnel},
                                            {"bang", bang},
                                            {"forces", forces},
                                            {"distances", distances},
                                            {"centre", centre_of_mass}}};

Timed whole_run(Evaluator& evaluator, Stage stage, const Algorithm& algorithm) {
  Assignments settings = algorithm.for_batches_of(stage.batch);
  if (algorithm.name == "gem") settings.emplace_back("sampler", "dense");  // The sparse one does not use the back end.
  const Search search = make_search({.algorithm = std::string(algorithm.name),
                                     .settings = settings,
                                     .budget = batches_in_a_run * stage.batch,
                                     .seed = 1},
                                    stage.landscape);
  return {[&evaluator, search, result = Numbers()]() mutable {
            Run run(evaluator, search);
            drive(evaluator, std::array{&run});
            result = run.best().point();
            result.push_back(run.best_value());
            return std::span<const double>(result);
          },
          static_cast<double>(search.budget)};
}

}  // namespace

std::vector<std::string> task_names() {
  std::vector<std::string> names;
  names.reserve(kernels.size() + algorithms().size());
  for (const Kernel& kernel : kernels) names.emplace_back(kernel.name);
  for (const Algorithm& algorithm : algorithms()) {
    if (!algorithm.looks_inside) names.push_back(fmt::format("run-{}", algorithm.name));  // It has no batch to vary.
  }
  return names;
}

double size_of(const Case& subject) {
  const auto batch = static_cast<double>(subject.batch);
  const bool all_pairs = subject.task == "forces" || subject.task.ends_with("gsa");
  return batch * static_cast<double>(subject.dimension) * (all_pairs ? batch : 1);
}

Timed prepare(const Case& subject, Evaluator& evaluator) {
  const Stage stage{evaluator.engine(), evaluator.landscape(), subject.batch};
  if (subject.task.starts_with("run-")) {
    return whole_run(evaluator, stage, find_named(algorithms(), "algorithm", subject.task.substr(4)));
  }
  return {find_named(kernels, "task", subject.task).prepare(stage), static_cast<double>(subject.batch)};
}

}  // namespace blastopt::detail
