#include "host/algorithms/integers/whole_descent.hpp"

#include "host/algorithms/integers/neighbours.hpp"

namespace blastopt::detail {
namespace {

/// A batch of random neighbours has one for each integer variable.
constexpr std::uint64_t most_fruitless_batches = 12;
/// By then it is creeping along a valley, which CMA-ES follows better.
constexpr std::uint64_t most_whole_batches = 100;
/// This bounds the memory. If all the strides would be more, there are only random neighbours.
constexpr std::size_t most_neighbour_coordinates = std::size_t{1} << 23;

}  // namespace

bool WholeDescent::over() const { return fruitless_ >= most_fruitless_batches || batches_ >= most_whole_batches; }

void WholeDescent::ask(Batch& batch) {
  const std::size_t most = divide_up(most_neighbour_coordinates, here_.x.size());
  rows_ = merged_;
  strode_.clear();
  if (rows_.empty() && fruitless_ == 0 && 2 * strides_.size() <= most) add_strides();
  if (rows_.empty()) rows_ = whole_neighbours(*context_, here_.x, std::min(strides_.size(), most));
  batch.add_rows(rows_, here_.x.size());
}

void WholeDescent::add_strides() {
  for (std::size_t k = 0; k < strides_.size(); ++k) {
    const auto [d, range] = context_->problem.integers[k];
    const double value = std::rint(context_->scales.to_user(d, here_.x[d]));
    for (const double next : {std::max(value - strides_[k], range.lower), std::min(value + strides_[k], range.upper)}) {
      if (next == value) continue;
      rows_.insert(rows_.end(), here_.x.begin(), here_.x.end());
      rows_[rows_.size() - here_.x.size() + d] = context_->scales.to_search(d, next);
      strode_.push_back(k);
    }
  }
}

void WholeDescent::tell(std::span<const double> costs) {
  const bool was_merged = !std::exchange(merged_, {}).empty();
  const bool was_fine = strode_.empty() || take_strides(costs);
  const Best lowest = best_of(costs, /*maximize=*/false);
  const bool gained = lowest.cost < here_.cost;
  if (gained) here_ = {context_->as_evaluated(Rows{rows_, here_.x.size()}[lowest.index]), lowest.cost};
  fruitless_ = gained || was_merged || !was_fine ? 0 : fruitless_ + 1;
  ++batches_;
}

bool WholeDescent::take_strides(std::span<const double> costs) {
  const bool was_fine = std::ranges::max(strides_) == 1;
  std::vector<double> lowest(strides_.size(), here_.cost);
  merged_ = here_.x;
  for (std::size_t point = 0; point < costs.size(); ++point) {
    const std::size_t d = context_->problem.integers[strode_[point]].index;
    if (!(costs[point] < lowest[strode_[point]])) continue;
    lowest[strode_[point]] = costs[point];
    merged_[d] = rows_[point * merged_.size() + d];
  }
  for (std::size_t k = 0; k < strides_.size(); ++k)
    strides_[k] = lowest[k] < here_.cost ? 2 * strides_[k] : std::ceil(strides_[k] / 4);
  if (std::ssize(lowest) - std::ranges::count(lowest, here_.cost) < 2) merged_.clear();
  return was_fine;
}

void WholeDescent::serialize(Serializer& state) {
  serialize_candidate(state, "here", here_, context_->box);
  state.sized_field("strides", strides_);
  serialize_points(state, "merged", merged_, context_->box, 1);
  state.field("batches", batches_);
  state.field("fruitless", fruitless_);
  state.require(std::ranges::all_of(strides_, [](double stride) { return stride >= 1; }), "strides");
}

}  // namespace blastopt::detail
