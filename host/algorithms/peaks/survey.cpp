#include "host/algorithms/peaks/survey.hpp"

#include "host/algorithms/peaks/echo.hpp"
#include "host/algorithms/peaks/neighbours.hpp"
#include "host/algorithms/peaks/valley.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t first_sample = 64;
constexpr std::size_t largest_sample = 16'384;
constexpr std::size_t most_coordinates = 1 << 20;

}  // namespace

std::size_t Survey::most_neighbours() const { return std::min<std::size_t>(context_.free.size() + 1, 6); }

// Optima often crowd together, and their basins are then too small for a uniform sample to hit. So half of the points
// form a cloud around each, about as wide as the way to the next.
void Survey::begin(const std::vector<Candidate>& optima) {
  const std::size_t dimension = context_.dimension();
  const std::size_t most = std::clamp<std::size_t>(most_coordinates / dimension, 2, largest_sample);
  const bool first = size_ == 0;
  size_ = std::min(first ? first_sample : 2 * size_, most);
  seeds_.clear();
  const auto draw = [&](Group group) {
    group.key = context_.fresh_key();
    sample_.resize(sample_.size() + group.count * dimension);
    context_.evaluator.write(group, std::span(sample_).last(group.count * dimension));
  };
  if (first && !context_.start.empty()) sample_ = context_.evaluator.as_evaluated(context_.start);
  const std::size_t each = optima.size() < 2 ? 0 : size_ / 2 / optima.size();
  for (std::size_t k = 0; k < optima.size() && each > 0; ++k) {
    double apart = infinity;
    for (const Candidate& other : optima) {
      if (&other != &optima[k]) apart = std::min(apart, context_.scaled_distance(other.x, optima[k].x));
    }
    draw(Group::bang(each, {}, optima[k].x.data(), 1.5 * apart / context_.scaled_diagonal()));
  }
  RandomGenerator random(context_.fresh_key());
  for (std::size_t k = 0; k < size_ / 8 && optima.size() > 2; ++k) {
    if (const auto x = echo(context_, optima[random.below(optima.size())], optima, random))
      sample_.insert(sample_.end(), x->begin(), x->end());
  }
  draw(Group::uniform(size_ - sample_.size() / dimension, {}));
}

const Candidate& Survey::neighbour_of(const Trial& trial) const {
  return points_[neighbours_[trial.point * most_neighbours() + trial.neighbour]];
}

void Survey::ask(Batch& batch) {
  probes_.clear();
  for (const Trial& trial : trials_)
    add_probe(context_, points_[trial.point], neighbour_of(trial), trial.probe, probes_);
  batch.add_rows(sample_.empty() ? probes_ : sample_, context_.dimension());
}

void Survey::tell(std::span<const double>& costs, const Atlas& atlas) {
  const std::span<const double> own =
      take(costs, sample_.empty() ? trials_.size() : sample_.size() / context_.dimension());
  if (sample_.empty()) {
    std::size_t going_on = 0;
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (advance(trials_[k], own[k])) trials_[going_on++] = trials_[k];
    }
    trials_.resize(going_on);
  } else {
    select(own, atlas.points([&](std::size_t entry) { return atlas.closes_basin(entry); }));
  }
  if (trials_.empty()) std::ranges::sort(seeds_, std::greater{});
}

/// Takes the points that are as good as a wanted optimum, and the best third of the sample besides.
void Survey::select(std::span<const double> costs, std::vector<Candidate> known) {
  std::vector<Candidate> drawn = candidates_of(sample_, costs);
  sample_.clear();
  std::erase_if(drawn, [](const Candidate& point) { return point.cost == infinity; });
  std::ranges::stable_sort(drawn, {}, &Candidate::cost);
  const auto wanted = std::ranges::upper_bound(drawn, context_.standing.worst_wanted(), {}, &Candidate::cost);
  drawn.resize(std::min(drawn.size(), static_cast<std::size_t>(wanted - drawn.begin()) + costs.size() / 3));

  std::ranges::stable_sort(known, {}, &Candidate::cost);
  points_.clear();
  auto next_known = known.begin();
  for (Candidate& point : drawn) {
    const double level = point.cost + context_.noise_at(point.cost);
    for (; next_known != known.end() && next_known->cost <= level; ++next_known) points_.push_back(*next_known);
    trials_.push_back({static_cast<std::uint32_t>(points_.size()), 0, 0});
    points_.push_back(std::move(point));
  }
  spacing_ = 2 * portable_exp(-portable_log(static_cast<double>(drawn.size() + 1)) /
                              static_cast<double>(context_.free.size()));

  std::vector<double> scaled;
  for (const Candidate& point : points_) {
    for (const std::size_t d : context_.free) scaled.push_back(point.x[d] / context_.width(d));
  }
  const EarlierNeighbours finder({scaled, context_.free.size()});
  neighbours_.assign(points_.size() * most_neighbours(), 0);
  for (const Trial& trial : trials_) {
    if (trial.point % 64 == 63 && context_.abandon()) break;
    finder.find(trial.point,
                std::span(neighbours_)
                    .subspan(trial.point * most_neighbours(), std::min<std::size_t>(most_neighbours(), trial.point)));
  }
  if (trials_.empty() || trials_.front().point > 0) return;
  seeds_.push_back(0);
  trials_.erase(trials_.begin());
}

bool Survey::advance(Trial& trial, double probed) {
  const Candidate& point = points_[trial.point];
  const Candidate& neighbour = neighbour_of(trial);
  if (!is_hill(context_, point, neighbour, trial.probe, probed)) {
    const double spacings = context_.scaled_distance(point.x, neighbour.x) / spacing_;
    return ++trial.probe < probe_places.size() && trial.probe <= spacings;
  }
  trial.probe = 0;
  if (++trial.neighbour < std::min<std::size_t>(most_neighbours(), trial.point)) return true;
  seeds_.push_back(trial.point);
  return false;
}

Launch Survey::take_seed() {
  const std::uint32_t seed = seeds_.back();
  seeds_.pop_back();
  const Candidate& point = points_[seed];
  const double room =
      seed == 0 ? spacing_ : std::min(spacing_, context_.scaled_distance(point.x, neighbour_of({seed, 0, 0}).x));
  return {point, 0.3 * room / context_.scaled_diagonal()};
}

void Survey::keep(Archive& archive) {
  context_.keep_points(archive, "sample", sample_, SIZE_MAX);
  context_.keep_candidates(archive, "points", points_);
  archive.keep("neighbours", neighbours_);
  archive.keep("trials", trials_);
  archive.keep("seeds", seeds_);
  archive.keep("spacing", spacing_);
  archive.keep("size", size_);
  archive.require(size_ <= largest_sample, "size");
  const auto is_point = [&](std::uint32_t point) { return point < points_.size(); };
  const auto is_trial = [&](const Trial& trial) {
    return is_point(trial.point) && trial.neighbour < most_neighbours() && trial.probe < probe_places.size();
  };
  archive.require(
      neighbours_.size() == points_.size() * most_neighbours() && std::ranges::all_of(neighbours_, is_point),
      "neighbours");
  archive.require(std::ranges::all_of(trials_, is_trial) && (trials_.empty() || sample_.empty()), "trials");
  archive.require(std::ranges::all_of(seeds_, is_point), "seeds");
}

}  // namespace blastopt::detail
