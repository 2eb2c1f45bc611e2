#include "host/algorithms/peaks/clustering.hpp"

#include "host/algorithms/peaks/echo.hpp"
#include "host/algorithms/peaks/hill_valley.hpp"
#include "host/algorithms/point_index.hpp"
#include "host/support/portable_maths.hpp"
#include "kernels/ranking.hpp"

namespace blastopt::detail {
namespace {

// HillVallEA too starts with 64 points and doubles them, and keeps about the best third.
constexpr std::size_t first_sample = 64;
constexpr std::size_t one_selected_in = 3;
// These two bound the memory and the time of one clustering.
constexpr std::size_t largest_sample = 16'384;
constexpr std::size_t most_sampled_coordinates = 1 << 20;

// These were tuned on CEC 2013.

/// HillVallEA tests a point against D + 1 neighbours. In many variables that would cost more than the sample.
constexpr std::size_t most_neighbours_tested = 6;
/// The standard deviation of the points around an optimum, over its distance from the next: enough to reach past that.
constexpr double cloud_reach = 1.5;
/// Echoes help only where minima are evenly spaced, so they get a small part of the sample.
constexpr std::size_t one_echo_in = 8;
/// A leader's first step, over the room that it has: small enough to stay in its basin.
constexpr double step_within_room = 0.3;

}  // namespace

std::size_t HillValleyClustering::most_neighbours() const {
  return std::min<std::size_t>(context_.box.free.size() + 1, most_neighbours_tested);
}

// Optima often crowd together, and their basins are then too small for a uniform sample to hit. So half of the points
// form a cloud around each, about as wide as the way to the next.
void HillValleyClustering::begin(const std::vector<Candidate>& optima) {
  const std::size_t dimension = context_.box.dimension();
  const std::size_t most = std::clamp<std::size_t>(most_sampled_coordinates / dimension, 2, largest_sample);
  const bool first = size_ == 0;
  size_ = std::min(first ? first_sample : 2 * size_, most);
  leaders_.clear();
  const auto draw = [&](const Group& group) {
    sample_.resize(sample_.size() + group.count * dimension);
    context_.evaluator.write(group, std::span(sample_).last(group.count * dimension));
  };
  if (first && !start_.empty()) sample_ = context_.as_evaluated(start_);
  const std::size_t each = optima.size() < 2 ? 0 : size_ / 2 / optima.size();
  PointIndex index(context_.box);
  for (std::uint32_t k = 0; k < optima.size() && each > 0; ++k) index.insert(k, optima[k].x);
  for (std::size_t k = 0; k < optima.size() && each > 0; ++k) {
    const double apart = index.nearest(optima[k].x, 2).back().distance();  // The first is itself.
    draw(Group::bang(each, context_.keys.next(), optima[k].x.data(),
                     cloud_reach * apart / context_.box.scaled_diagonal()));
  }
  RandomGenerator random(context_.keys.next());
  for (std::size_t k = 0; k < size_ / one_echo_in && optima.size() > 2; ++k) {
    if (const auto x = echo(context_.box, optima[random.below(optima.size())], optima, random))
      sample_.insert(sample_.end(), x->begin(), x->end());
  }
  draw(Group::uniform(size_ - sample_.size() / dimension, context_.keys.next()));
}

const Candidate& HillValleyClustering::neighbour_of(const Test& test) const {
  return points_[neighbours_[test.point * most_neighbours() + test.neighbour]];
}

void HillValleyClustering::ask(Batch& batch) {
  probes_.clear();
  for (const Test& test : tests_) add_probe(context_, points_[test.point], neighbour_of(test), test.probe, probes_);
  batch.add_rows(sample_.empty() ? probes_ : sample_, context_.box.dimension());
}

void HillValleyClustering::tell(std::span<const double>& costs, const Archive& archive) {
  const std::span<const double> own =
      take(costs, sample_.empty() ? tests_.size() : sample_.size() / context_.box.dimension());
  if (sample_.empty()) {
    std::size_t going_on = 0;
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (advance(tests_[k], own[k])) tests_[going_on++] = tests_[k];
    }
    tests_.resize(going_on);
  } else {
    select(own, archive.points([&](std::size_t entry) { return archive.closes_basin(entry); }));
  }
  if (tests_.empty()) std::ranges::sort(leaders_, std::greater{});
}

/// Takes the points that are as good as a wanted optimum, and the best third of the sample besides.
void HillValleyClustering::select(std::span<const double> costs, std::vector<Candidate> known) {
  std::vector<std::uint32_t> order;
  rank(context_.kernels(), costs, order);
  const auto wanted = static_cast<std::size_t>(
      std::ranges::count_if(costs, [&](double cost) { return cost <= context_.standing.worst_wanted(); }));
  order.resize(std::min(order.size(), wanted + costs.size() / one_selected_in));
  std::erase_if(order, [&](std::uint32_t k) { return costs[k] == infinity; });
  std::vector<Candidate> drawn;
  drawn.reserve(order.size());
  for (const std::uint32_t k : order) {
    const std::span<const double> x = Rows{sample_, context_.box.dimension()}[k];
    drawn.push_back({context_.repairs() ? context_.as_evaluated(x) : std::vector(x.begin(), x.end()), costs[k]});
  }
  sample_.clear();

  std::ranges::stable_sort(known, {}, &Candidate::cost);
  points_.clear();
  auto next_known = known.begin();
  for (Candidate& point : drawn) {
    const double level = point.cost + context_.standing.noise_at(point.cost);
    for (; next_known != known.end() && next_known->cost <= level; ++next_known) points_.push_back(*next_known);
    tests_.push_back({static_cast<std::uint32_t>(points_.size()), 0, 0});
    points_.push_back(std::move(point));
  }
  // HillVallEA's expected edge length: (volume / points)^(1 / D).
  spacing_ = 2 * portable_exp(-portable_log(static_cast<double>(drawn.size() + 1)) /
                              static_cast<double>(context_.box.free.size()));

  neighbours_.assign(points_.size() * most_neighbours(), 0);
  PointIndex better(context_.box);
  std::uint32_t indexed = 0;
  for (const Test& test : tests_) {
    if (test.point % 64 == 63 && context_.abandon()) break;
    for (; indexed < test.point; ++indexed) better.insert(indexed, points_[indexed].x);
    std::ranges::transform(better.nearest(points_[test.point].x, most_neighbours()),
                           &neighbours_[test.point * most_neighbours()], &PointIndex::Neighbour::number);
  }
  if (tests_.empty() || tests_.front().point > 0) return;
  leaders_.push_back(0);
  tests_.erase(tests_.begin());
}

bool HillValleyClustering::advance(Test& test, double probed) {
  const Candidate& point = points_[test.point];
  const Candidate& neighbour = neighbour_of(test);
  if (!is_hill(context_, point, neighbour, test.probe, probed)) {
    // As in HillVallEA, a test takes one probe, and one more for each spacing between its ends.
    const double spacings = context_.box.scaled_distance(point.x, neighbour.x) / spacing_;
    return ++test.probe < probe_places.size() && test.probe <= spacings;
  }
  test.probe = 0;
  if (++test.neighbour < std::min<std::size_t>(most_neighbours(), test.point)) return true;
  leaders_.push_back(test.point);
  return false;
}

Launch HillValleyClustering::take_leader() {
  const std::uint32_t leader = leaders_.back();
  leaders_.pop_back();
  const Candidate& point = points_[leader];
  const double room = leader == 0
                          ? spacing_
                          : std::min(spacing_, context_.box.scaled_distance(point.x, neighbour_of({leader, 0, 0}).x));
  return {point, step_within_room * room / context_.box.scaled_diagonal()};
}

void HillValleyClustering::serialize_tests(Serializer& state) {
  std::vector<std::uint32_t> numbers;
  for (const Test& test : tests_) numbers.insert(numbers.end(), {test.point, test.neighbour, test.probe});
  state.field("tests", numbers);
  state.require(numbers.size() % 3 == 0, "tests");
  tests_.clear();
  for (std::size_t at = 0; at < numbers.size(); at += 3)
    tests_.push_back({numbers[at], numbers[at + 1], numbers[at + 2]});
}

void HillValleyClustering::serialize(Serializer& state) {
  serialize_points(state, "sample", sample_, context_.box);
  serialize_candidates(state, "points", points_, context_.box);
  state.field("neighbours", neighbours_);
  serialize_tests(state);
  state.field("leaders", leaders_);
  state.field("spacing", spacing_);
  state.field("size", size_);
  state.require(size_ <= largest_sample, "size");
  const auto is_point = [&](std::uint32_t point) { return point < points_.size(); };
  const auto is_test = [&](const Test& test) {
    return is_point(test.point) && test.neighbour < most_neighbours() && test.probe < probe_places.size();
  };
  state.require(neighbours_.size() == points_.size() * most_neighbours() && std::ranges::all_of(neighbours_, is_point),
                "neighbours");
  state.require(std::ranges::all_of(tests_, is_test) && (tests_.empty() || sample_.empty()), "tests");
  state.require(std::ranges::all_of(leaders_, is_point), "leaders");
}

}  // namespace blastopt::detail
