#include "host/callback_engine.hpp"

#include <algorithm>

namespace blastopt::detail {

void CallbackEngine::evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) {
  const std::size_t dimension = problem_.landscape.dimension();
  rows_.clear();
  for (const Group& group : groups) {
    rows_.resize(rows_.size() + group.count * dimension);
    write(group, std::span(rows_).last(group.count * dimension));
  }
  values_.assign(rows_.size() / dimension, not_a_number);
  problem_.callback(rows_, values_);
  const double* value = values_.data();
  for (std::size_t g = 0; g < groups.size(); value += groups[g++].count) {
    best[g] = best_of<double>({value, groups[g].count}, problem_.landscape.maximize);
  }
  if (!values.empty()) std::ranges::copy(values_, values.begin());
}

std::size_t CallbackEngine::points_per_slice() const {
  return std::max<std::size_t>(1, (std::size_t{1} << 22) / problem_.landscape.dimension());
}

}  // namespace blastopt::detail
