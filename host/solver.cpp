#include "host/solver.hpp"

#include <algorithm>
#include <array>

namespace blastopt::detail {

Solver::Solver(Problem problem, const SearchSpec& spec, const Hardware& wanted, Watch watch)
    : problem_(std::move(problem)) {
  Search search = make_search(spec, problem_.landscape);
  hardware_ = resolve(wanted, workload_of(problem_, search.batch_size(), search.budget));
  engine_ = make_engine(problem_, hardware_);
  run_ = std::make_unique<Run>(*engine_, problem_.landscape, std::move(search), std::move(watch));
}

const Run& Solver::solve() {
  drive(*engine_, std::array{run_.get()});
  return *run_;
}

std::vector<double> evaluate(const Problem& problem, const Hardware& wanted, std::span<const double> rows) {
  const std::size_t dimension = problem.landscape.dimension();
  std::vector<double> values(rows.size() / dimension);
  const std::unique_ptr<Engine> engine = make_objective_engine(problem, resolve(wanted));
  for (std::size_t first = 0; first < values.size(); first += engine->points_per_slice()) {
    const std::size_t count = std::min(engine->points_per_slice(), values.size() - first);
    const Group group{.source = Source::points, .first = first, .count = count, .data = rows.data()};
    Best best;
    engine->evaluate({&group, 1}, {&best, 1}, std::span(values).subspan(first, count));
  }
  return values;
}

}  // namespace blastopt::detail
