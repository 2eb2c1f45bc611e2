#include "host/experiments/timing/workloads.hpp"

#include <array>
#include <deque>
#include <numeric>

#include "host/algorithms/registry.hpp"
#include "host/run/run.hpp"
#include "host/support/errors.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {
namespace {

using Numbers = std::vector<double>;
using Call = decltype(Timed::call);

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
    const Probe probe{stage.uniform(), anchors, result};
    stage.engine.measure({&probe, 1});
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
    stage.engine.move(*swarm, {ranking, costs, {&everyone, 1}, 1e-3, {1, ++draw}}, [] { return false; });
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

/// Each machine makes them as a sweep would: a GPU side by side, and a CPU one to a thread.
class WholeRuns {
 public:
  WholeRuns(const Case& subject, const Problem& problem, Hardware hardware, Evaluator& evaluator)
      : evaluator_(evaluator),
        search_(search_for(subject, problem.landscape)),
        count_(subject.runs),
        stride_(subject.dimension + 1),
        workers_(evaluator.engine().on_device() || count_ == 1 ? 1 : hardware.threads),
        results_(count_ * stride_) {
    hardware.threads = 1;
    while (workers_.threads() > 1 && own_.size() < workers_.threads()) own_.emplace_back(problem, hardware);
  }

  std::span<const double> operator()() {
    if (evaluator_.engine().on_device()) {
      make(evaluator_, 0, count_);
    } else {
      workers_.for_each(count_, !own_.empty(), [&](std::size_t run, std::size_t worker) {
        make(own_.empty() ? evaluator_ : own_[worker], run, 1);
      });
    }
    return results_;
  }

 private:
  static Search search_for(const Case& subject, const Landscape& landscape) {
    const Algorithm& algorithm = find_named(algorithms(), "algorithm", subject.task.substr(4));
    Assignments settings = algorithm.for_batches_of(subject.batch);
    if (algorithm.name == "gem")
      settings.emplace_back("sampler", "dense");  // The sparse one does not use the back end.
    return make_search({.algorithm = std::string(algorithm.name),
                        .settings = settings,
                        .budget = subject.generations * subject.batch,
                        .seed = 1},
                       landscape);
  }

  void make(Evaluator& evaluator, std::size_t first, std::size_t count) {
    std::deque<Run> runs;
    Search search = search_;
    for (search.seed += first; runs.size() < count; ++search.seed) runs.emplace_back(evaluator, search);
    drive(evaluator, runs);
    for (std::size_t k = 0; k < count; ++k) {
      double* result = &results_[(first + k) * stride_];
      *result = runs[k].best_value();
      std::ranges::copy(runs[k].best().point(), result + 1);
    }
  }

  Evaluator& evaluator_;
  const Search search_;
  const std::size_t count_;
  const std::size_t stride_;
  Workers workers_;
  std::deque<Evaluator> own_;  ///< One for each worker, if there are several.
  Numbers results_;
};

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
  return batch * static_cast<double>(subject.dimension) * (all_pairs ? batch : 1) * static_cast<double>(subject.runs);
}

Timed prepare(const Case& subject, const Problem& problem, const Hardware& hardware, Evaluator& evaluator) {
  const auto batch = static_cast<double>(subject.batch);
  if (is_whole_run(subject.task)) {
    return {[runs = std::make_shared<WholeRuns>(subject, problem, hardware, evaluator)] { return (*runs)(); },
            batch * static_cast<double>(subject.generations) * static_cast<double>(subject.runs)};
  }
  return {find_named(kernels, "task", subject.task).prepare({evaluator.engine(), problem.landscape, subject.batch}),
          batch};
}

}  // namespace blastopt::detail
