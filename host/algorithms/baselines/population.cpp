#include "host/algorithms/baselines/population.hpp"

#include "host/support/memory.hpp"

namespace blastopt::detail {
namespace {

/// Of the members and the spare ones. The trials, and a swarm's velocities, are counted too.
std::size_t rows_that_fit(std::size_t size, std::size_t spare_rows, std::size_t dimension) {
  require_memory(8 * static_cast<double>(3 * size + spare_rows) * static_cast<double>(dimension + 4),
                 fmt::format("a population of {}", size));
  return size + spare_rows;
}

}  // namespace

void serialize_rows(Serializer& state, const std::string& name, std::span<double> rows, const SearchBox& box) {
  std::vector<double> stored(rows.begin(), rows.end());
  serialize_points(state, name, stored, box);
  state.require(stored.size() == rows.size(), name);
  std::ranges::copy(stored, rows.begin());
}

Population::Population(Context& context, Start start, std::size_t size, std::size_t spare_rows)
    : members(rows_that_fit(size, spare_rows, context.box.dimension()), context.box.dimension()),
      trials(size, context.box.dimension()),
      costs(size, infinity),
      context_(context),
      start_(start) {}

void Population::scatter() {
  context_.evaluator.engine().write(Group::uniform(size(), context_.keys.next()), trials.rows(0, size()));
  if (!std::exchange(started_, true) && !start_.empty()) trials.set(0, start_.data());
}

Generation Population::next_generation() {
  const SearchBox& box = context_.box;
  return {box.lower.data(), box.upper.data(), members[0], trials[0], size(), box.dimension(), context_.keys.next()};
}

void Population::keep_better(std::span<const double> trial_costs) {
  for (std::size_t member = 0; member < costs.size(); ++member) {
    if (!trial_replaces(trial_costs[member], costs[member])) continue;
    // Trials that are bred from repaired members need less repair themselves.
    members.set(member, context_.repairs() ? context_.projected(trials.rows(member, 1)).data() : trials[member]);
    costs[member] = trial_costs[member];
  }
}

void Population::shrink(std::span<const std::uint32_t> ranking, std::size_t kept) {
  // Each that is kept, but lies past the new end, takes the row of one that is dropped.
  auto vacated = ranking.begin() + static_cast<std::ptrdiff_t>(kept);
  for (const std::uint32_t member : ranking.first(kept)) {
    if (member < kept) continue;
    while (*vacated >= kept) ++vacated;
    members.set(*vacated, members[member]);
    costs[*vacated++] = costs[member];
  }
  costs.resize(kept);
}

std::optional<Lent> Population::lend(const decltype(Lent::update)& update) {
  if (best().cost >= infeasible_cost) return std::nullopt;
  return Lent{.update = update, .batch = size(), .points = members.rows(0, size()), .costs = costs};
}

void Population::serialize(Serializer& state, std::size_t fewest) {
  const std::size_t most = size();
  state.field("started", started_);
  serialize_costs(state, "costs", costs);
  state.require(costs.size() >= fewest && costs.size() <= most, "costs");
  serialize_rows(state, "members", members.rows(0, is_lost() ? 0 : size()), context_.box);
}

}  // namespace blastopt::detail
