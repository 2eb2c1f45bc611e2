#include "host/problem/objective_evaluator.hpp"

#include <algorithm>
#include <bit>

#include "host/problem/splitting.hpp"
#include "host/support/errors.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// 32 MB of rows.
constexpr std::size_t most_coordinates_written = std::size_t{1} << 22;

/// A NaN that no arithmetic produces. It marks the values that a callback has not set.
constexpr std::uint64_t unset_value = 0x7FFC'0000'0B1A'5707;

bool engine_takes(const Group& group) { return group.source != Source::sparse && group.source != Source::passes; }

}  // namespace

void find_best(std::span<const Group> groups, std::span<const double> values, bool maximize, std::span<Best> best) {
  for (std::size_t g = 0; g < groups.size(); values = values.subspan(groups[g++].count))
    best[g] = best_of(values.first(groups[g].count), maximize);
}

ObjectiveEvaluator::ObjectiveEvaluator(const Problem& problem, const Hardware& hardware, Abandon abandon)
    : problem_(problem),
      abandon_(std::move(abandon)),
      engine_(make_engine(problem.landscape, hardware)),
      increments_(make_increments(engine_->host_kernels(), problem.landscape)),
      rows_per_slice_(std::clamp<std::size_t>(most_coordinates_written / problem.landscape.dimension(), 1,
                                              engine_->points_per_slice())) {}

SplitEngine& ObjectiveEvaluator::split_engine() {
  if (!split_engine_) split_engine_ = engine_->make_split_engine(split_of(problem_));
  return *split_engine_;
}

Shortfall ObjectiveEvaluator::evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) {
  if (!problem_.callback && std::ranges::all_of(groups, engine_takes)) {
    engine_->evaluate(groups, best, values);
    return {};
  }
  values_.resize(points_in(groups));
  Shortfall shortfall;
  if (problem_.callback) {
    shortfall = call_back(rows_of(groups, rows_));
  } else {
    evaluate_by_kind(groups);
  }
  if (!values.empty()) std::ranges::copy(values_, values.begin());
  find_best(groups, values_, problem_.landscape.maximize, best);
  return shortfall;
}

void ObjectiveEvaluator::write(const Group& group, std::span<double> rows) {
  if (group.source == Source::passes) {
    std::copy_n(group.split_point->up_to_date().x.data(), problem_.landscape.dimension(), rows.data());
    return;
  }
  if (group.source != Source::sparse) return engine_->write(group, rows);
  const std::size_t dimension = problem_.landscape.dimension();
  for (std::size_t k = 0; k < group.count; ++k) {
    std::copy_n(group.centre, dimension, &rows[k * dimension]);
    group.changes->of(group.first + k).apply_to(&rows[k * dimension]);
  }
}

std::span<double> ObjectiveEvaluator::rows_of(std::span<const Group> groups, std::vector<double>& room) {
  const std::size_t dimension = problem_.landscape.dimension();
  const std::size_t size = points_in(groups) * dimension;
  if (room.size() < size) room.resize(size);
  for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count * dimension)
    write(groups[g], std::span(room).subspan(start, groups[g].count * dimension));
  return std::span(room).first(size);
}

Shortfall ObjectiveEvaluator::call_back(std::span<const double> rows) {
  std::ranges::fill(values_, std::bit_cast<double>(unset_value));
  Shortfall shortfall;
  try {
    problem_.callback(rows, values_, abandon_);
  } catch (...) {
    shortfall.failure = std::current_exception();
  }
  shortfall.points = count_marked(values_, unset_value);
  shortfall.skipped = count_marked(values_, failed_point);
  if (shortfall.points > 0 && !shortfall.failure && !abandon_()) {
    shortfall.failure = std::make_exception_ptr(std::runtime_error(
        fmt::format("the objective set {} values for {} points", values_.size() - shortfall.points, values_.size())));
  }
  return shortfall;
}

/// However many runs a batch comes from, the engine is called once for its own kind of group, and once for passes.
void ObjectiveEvaluator::evaluate_by_kind(std::span<const Group> groups) {
  const auto for_groups = [&](const auto& use) {
    for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count)
      use(groups[g], std::span(values_).subspan(start, groups[g].count));
  };
  whole_.clear();
  passes_.clear();
  for_groups([&](const Group& group, std::span<double> values) {
    if (group.source == Source::sparse) return evaluate_sparse(group, values);
    (engine_takes(group) ? whole_ : passes_).push_back(group);
  });
  if (whole_.empty() && passes_.empty()) return;
  std::vector<Best> ignored(whole_.size());
  std::vector<double> of_whole(points_in(whole_));
  std::vector<double> of_passes(passes_.size());
  if (!whole_.empty()) engine_->evaluate(whole_, ignored, of_whole);
  if (!passes_.empty()) split_engine().throw_shrapnel(passes_, of_passes);
  std::span<const double> whole_left = of_whole;
  auto next_pass = of_passes.begin();
  for_groups([&](const Group& group, std::span<double> values) {
    if (engine_takes(group)) std::ranges::copy(take(whole_left, group.count), values.begin());
    if (group.source != Source::passes) return;
    std::ranges::fill(values, not_a_number);
    values.back() = *next_pass++;
  });
}

/// Writing such points out costs about as much as evaluating them, so a GPU would gain nothing.
void ObjectiveEvaluator::evaluate_sparse(const Group& group, std::span<double> values) {
  if (group.tally != nullptr) return increments_->evaluate(group, values.data());
  for (std::size_t done = 0; done < group.count; done += rows_per_slice_) {
    const Group part = group.slice(done, std::min(rows_per_slice_, group.count - done));
    evaluate_rows(engine_->on_host(), rows_of({&part, 1}, rows_).data(), values.subspan(done, part.count));
  }
}

}  // namespace blastopt::detail
