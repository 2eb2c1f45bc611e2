#include "host/problem/evaluator.hpp"

#include <algorithm>
#include <bit>

#include "host/problem/splitting.hpp"
#include "host/support/errors.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// 32 MB of rows.
constexpr std::size_t most_coordinates_written = std::size_t{1} << 22;

/// About how many evaluations' worth of time the repair of a point may take.
constexpr std::size_t work_of_a_repair = 1024;

/// A NaN that no arithmetic produces. It marks the values that a callback has not set.
constexpr std::uint64_t unset_value = 0x7FFC'0000'0B1A'5707;

bool engine_takes(const Group& group) { return group.source != Source::sparse && group.source != Source::passes; }

}  // namespace

void find_best(std::span<const Group> groups, std::span<const double> values, bool maximize, std::span<Best> best) {
  for (std::size_t g = 0; g < groups.size(); values = values.subspan(groups[g++].count))
    best[g] = best_of(values.first(groups[g].count), maximize);
}

Evaluation Evaluation::take(std::span<const Group> groups) {
  return {detail::take(best, groups.size()), values.empty() ? values : detail::take(values, points_in(groups)),
          std::exchange(returned, {}), std::exchange(shortfall, {})};
}

Evaluator::Evaluator(const Problem& problem, const Hardware& hardware, Abandon abandon)
    : problem_(problem),
      hardware_(hardware),
      abandon_(std::move(abandon)),
      engine_(make_engine(problem.landscape, hardware)),
      increments_(make_increments(engine_->host_kernels(), problem.landscape)),
      rows_per_slice_(std::clamp<std::size_t>(most_coordinates_written / problem.landscape.dimension(), 1,
                                              engine_->points_per_slice())) {}

SplitEngine& Evaluator::split_engine() {
  if (!split_engine_) split_engine_ = engine_->make_split_engine(split_of(problem_));
  return *split_engine_;
}

std::size_t Evaluator::points_per_slice() const {
  if (!problem_.constraints.empty()) return std::max<std::size_t>(1, rows_per_slice_ / work_of_a_repair);
  return is_all_engine() ? engine_->points_per_slice() : rows_per_slice_;
}

Evaluation Evaluator::evaluate(std::span<const Group> groups, bool wants_values, Evaluation::Room& room) {
  room.best.resize(groups.size());
  room.values.resize(wants_values ? points_in(groups) : 0);
  const Shortfall shortfall = evaluate(groups, room.best, room.values);
  return {room.best, room.values, returned_, shortfall};
}

Shortfall Evaluator::evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) {
  if (!problem_.callback && std::ranges::all_of(groups, engine_takes)) {
    engine_->evaluate(groups, best, values);
    return {};
  }
  values_.resize(points_in(groups));
  Shortfall shortfall;
  if (problem_.callback) {
    shortfall = call_back(rows_of(groups));
  } else {
    evaluate_by_kind(groups);
  }
  if (!values.empty()) std::ranges::copy(values_, values.begin());
  find_best(groups, values_, problem_.landscape.maximize, best);
  return shortfall;
}

void Evaluator::write(const Group& group, std::span<double> rows) {
  if (group.source == Source::passes) {
    std::copy_n(group.split_point->up_to_date().x.data(), problem_.landscape.dimension(), rows.data());
    return;
  }
  // In f32, rounding could take a repaired point out of the feasible set again.
  if (group.source == Source::points && problem_.constrained()) return write_exactly(group, rows);
  if (group.source != Source::sparse) return engine_->write(group, rows);
  const std::size_t dimension = problem_.landscape.dimension();
  for (std::size_t k = 0; k < group.count; ++k) {
    std::copy_n(group.centre, dimension, &rows[k * dimension]);
    group.changes->of(group.first + k).apply_to(&rows[k * dimension]);
  }
}

void Evaluator::write_exactly(const Group& group, std::span<double> rows) {
  if (group.source != Source::points) return write(group, rows);
  std::copy_n(group.rows + group.first * problem_.landscape.dimension(), rows.size(), rows.begin());
}

std::span<double> Evaluator::rows_of(std::span<const Group> groups) {
  const std::size_t dimension = problem_.landscape.dimension();
  const std::size_t size = points_in(groups) * dimension;
  if (rows_.size() < size) rows_.resize(size);
  for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count * dimension)
    write(groups[g], std::span(rows_).subspan(start, groups[g].count * dimension));
  return std::span(rows_).first(size);
}

Shortfall Evaluator::call_back(std::span<const double> rows) {
  const std::size_t count = values_.size();
  const std::size_t more = problem_.returned_constraints;
  values_.assign(count * (1 + more), std::bit_cast<double>(unset_value));
  Shortfall shortfall;
  try {
    problem_.callback(rows, values_, abandon_);
  } catch (...) {
    shortfall.failure = std::current_exception();
  }
  returned_.resize(count * more);
  for (std::size_t k = 0; k < count && more > 0; ++k) {
    std::copy_n(&values_[k * (1 + more) + 1], more, &returned_[k * more]);
    values_[k] = values_[k * (1 + more)];
  }
  values_.resize(count);
  shortfall.points = count_marked(values_, unset_value);
  shortfall.skipped = count_marked(values_, failed_point);
  if (shortfall.points > 0 && !shortfall.failure && !abandon_()) {
    shortfall.failure = std::make_exception_ptr(std::runtime_error(
        fmt::format("the objective set {} values for {} points", values_.size() - shortfall.points, values_.size())));
  }
  return shortfall;
}

/// However many runs a batch comes from, the engine is called once for its own kind of group, and once for passes.
void Evaluator::evaluate_by_kind(std::span<const Group> groups) {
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
void Evaluator::evaluate_sparse(const Group& group, std::span<double> values) {
  if (group.tally != nullptr) return increments_->evaluate(group, values.data());
  for (std::size_t done = 0; done < group.count; done += rows_per_slice_) {
    const Group part = group.slice(done, std::min(rows_per_slice_, group.count - done));
    evaluate_rows(engine_->on_host(), rows_of({&part, 1}).data(), values.subspan(done, part.count));
  }
}

}  // namespace blastopt::detail
