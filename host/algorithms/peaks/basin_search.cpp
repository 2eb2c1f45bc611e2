#include "host/algorithms/peaks/basin_search.hpp"

#include "host/algorithms/peaks/echo.hpp"
#include "host/algorithms/peaks/hill_valley.hpp"
#include "host/algorithms/peaks/tuning.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

std::size_t times_default_population(const SearchBox& box, double factor) {
  return static_cast<std::size_t>(factor * static_cast<double>(default_population(box.free.size())));
}

}  // namespace

void BasinSearch::start(Role role, const Launch& launch) {
  stage_ = Stage::descending;
  role_ = role;
  here_ = launch.from;
  ending_ = Ending::rough;
  if (role == Role::scout || role == Role::hop || !LocalDescent::ends_by_derivatives(context_)) {
    descent_.emplace(context_, Descent(context_, launch));
  } else {
    descent_.emplace(context_, launch, batching_);
  }
}

void BasinSearch::stop() {
  stage_ = Stage::idle;
  descent_.reset();
  tested_.reset();
  cleared_.clear();
  taboo_.clear();
  radii_.clear();
}

void BasinSearch::start_in_cluster(const Launch& launch) { start(Role::cluster, launch); }

void BasinSearch::start_scout() {
  RandomGenerator random(context_.keys.next());
  start(Role::scout, {{random_point(context_)}, least_scout_step + scout_step_range * random.uniform()});
  floor_ = context_.standing.best.cost();
  repulsion_ = least_repulsion + repulsion_range * random.uniform();
  taboo_ = archive_.nearest_optima(here_.x, most_taboo_entries);
  radii_.assign(taboo_.size(), 1);
  const auto scouted = [&](std::size_t entry) { return archive_.ending(entry) == Ending::scouted; };
  std::ranges::copy(archive_.nearest(here_.x, most_taboo_entries, scouted), std::back_inserter(taboo_));
  radii_.resize(taboo_.size(), scouted_radius);
}

// The first hop from a point only descends. Later ones either take an echo, or jump at random with a larger population.
// A hop may go halfway to each known optimum.
void BasinSearch::start_hop(std::size_t entry) {
  const SearchBox& box = context_.box;
  RandomGenerator random(context_.keys.next());
  const std::uint32_t tries = archive_.tries(entry);
  archive_.note_tries(entry, 1);
  parent_ = static_cast<std::uint32_t>(entry);
  std::vector<double> x = archive_[entry].x;
  taboo_ = archive_.nearest_optima(x, most_taboo_entries);
  for (const std::uint32_t other : taboo_) radii_.push_back(box.scaled_distance(archive_[other].x, x) / 2);

  const double jump = tries == 0 ? 0 : longest_jump * random.uniform();
  for (const std::size_t d : box.free) x[d] = box.clamped(d, x[d] + jump * box.width(d) * random.normal());
  const double step = longest_hop_step * portable_exp(-hop_step_log_range * random.uniform());
  start(Role::hop,
        {{x}, step, times_default_population(box, std::min(most_hop_population, least_hop_population + tries))});
  if (tries > 0 && random.uniform() < echo_chance) draw_echoes(entry);
}

void BasinSearch::start_finish(std::size_t entry) {
  parent_ = static_cast<std::uint32_t>(entry);
  archive_.mark_sharp(entry);
  start(Role::finish, {archive_[entry], finishing_step});
}

void BasinSearch::start_drop() { start(Role::drop, {{random_point(context_)}, drop_step}); }

void BasinSearch::start_beside(std::size_t entry, double distance) {
  const SearchBox& box = context_.box;
  RandomGenerator random(context_.keys.next());
  parent_ = static_cast<std::uint32_t>(entry);
  std::vector<double> x = archive_[entry].x;
  for (const std::size_t d : box.free)
    x[d] = Mirrors<>{box.lower[d], box.upper[d]}.folded(x[d] + distance * box.width(d) * random.normal()).raw;
  start(Role::neighbour, {{std::move(x)}, step_of_a_distance * distance});
}

bool BasinSearch::came_back() const { return archive_.nearest_minima(here_.x, 1) == std::vector{parent_}; }

// Half of the echoes are of the entry itself, and half of its neighbours.
void BasinSearch::draw_echoes(std::size_t entry) {
  const SearchBox& box = context_.box;
  const auto is_among = [&](const std::vector<Candidate>& points, const std::vector<double>& x) {
    return std::ranges::any_of(points, [&](const Candidate& point) {
      return box.scaled_distance(point.x, x) < same_minimum_distance * box.scaled_diagonal();
    });
  };
  std::vector<Candidate> known;
  for (const std::uint32_t other : archive_.nearest_minima(archive_[entry].x, minima_known_to_echoes)) {
    if (!is_among(known, archive_[other].x)) known.push_back(archive_[other]);
  }
  std::vector<Candidate> sources = known;
  sources.resize(std::min(sources.size(), echo_sources));
  RandomGenerator random(context_.keys.next());
  for (std::size_t k = 0; k < echoes_drawn && sources.size() > 2; ++k) {
    const auto x = echo(box, k % 2 == 0 ? archive_[entry] : sources[random.below(sources.size())], sources, random);
    if (x && !is_among(known, *x) && !is_taboo(*x)) echoes_.insert(echoes_.end(), x->begin(), x->end());
  }
  if (!echoes_.empty()) stage_ = Stage::echoing;
}

bool BasinSearch::ask(Batch& batch) {
  if (stage_ == Stage::echoing) batch.add_rows(echoes_, context_.box.dimension());
  if (stage_ == Stage::descending && !descent_->ask(batch)) return false;
  if (!tested_) return true;
  probe_.clear();
  add_probe(context_, here_, archive_[*tested_], probes_passed_, probe_);
  batch.add_rows(probe_, context_.box.dimension());
  return true;
}

bool BasinSearch::tell(std::span<const double>& costs) {
  if (stage_ == Stage::echoing) {
    follow_best_echo(take(costs, echoes_.size() / context_.box.dimension()));
    return false;
  }
  const bool descending = stage_ == Stage::descending;
  const std::span<const double> own = take(costs, descending ? descent_->points_asked() : 0);
  if (tested_ && !take_probe(*tested_, take(costs, 1)[0])) return false;
  if (descending) {
    if (role_ == Role::scout) {
      scout(own);
    } else {
      descent_->tell(own);
      descent_->improve(here_);
      role_ == Role::finish ? finish() : descend();
    }
  }
  return stage_ == Stage::checking && !tested_ && check();
}

/// Returns false, having stopped, if it has turned out to be in the entry's basin.
bool BasinSearch::take_probe(std::uint32_t entry, double cost) {
  if (is_hill(context_, here_, archive_[entry], probes_passed_, cost)) {
    if (stage_ != Stage::descending) cleared_.push_back(entry);
    tested_.reset();
    return true;
  }
  if (++probes_passed_ < probe_places.size()) return true;
  if (!is_optimum() || archive_[entry].cost <= here_.cost + context_.standing.noise_at(here_.cost)) {
    archive_.merge(entry, here_, ending_);
    stop();
    return false;
  }
  // The entry was only a terrace on the way down, and says nothing of whether this optimum is new.
  archive_.demote(entry);
  tested_.reset();
  return true;
}

void BasinSearch::follow_best_echo(std::span<const double> costs) {
  Candidate lowest = std::ranges::min(candidates_of(echoes_, costs), {}, &Candidate::cost);
  lowest.x = context_.as_evaluated(lowest.x);
  echoes_.clear();
  start(Role::hop, {lowest, step_from_an_echo, times_default_population(context_.box, least_hop_population)});
}

/// The height above the best cost, divided by a power of the distance to the nearest taboo place. That levels the
/// funnels of known optima, while an unknown one is as deep as ever.
double BasinSearch::cost_seen_by_scout(std::span<const double> x, double cost) const {
  if (taboo_.empty() || cost <= floor_) return cost;
  const SearchBox& box = context_.box;
  double distance = infinity;
  for (std::size_t k = 0; k < taboo_.size(); ++k)
    distance = std::min(distance, box.scaled_distance(archive_[taboo_[k]].x, x) / radii_[k]);
  // A corner is far from everything, which should not make it attractive. So the distance is measured against a usual
  // one: the mean square distance from u to a uniform point of [-1, 1] is 1/3 + u^2.
  double usual_square = 0;
  for (const std::size_t d : box.free) {
    const double u = 2 * (x[d] - box.lower[d]) / box.width(d) - 1;
    usual_square += 1.0 / 3 + corner_allowance * u * u;
  }
  return floor_ + (cost - floor_) * portable_exp(-repulsion_ * portable_log(distance / std::sqrt(usual_square)));
}

void BasinSearch::scout(std::span<const double> costs) {
  Descent& descent = *descent_->cmaes();
  std::vector<double> seen(costs.size());
  for (std::size_t k = 0; k < seen.size(); ++k) seen[k] = cost_seen_by_scout(descent.point(k), costs[k]);
  if (const Best lowest = best_of<double>(seen, false); lowest.cost < descent.best().cost)
    here_ = {context_.as_evaluated(descent.point(lowest.index)), costs[lowest.index]};
  descent.tell(seen);
  const std::uint64_t generations = scout_generations + scout_generations_per_variable * context_.box.free.size();
  if (descent.spread() > scouted_spread && descent.generation() <= generations && !descent.stuck()) return;
  archive_.add(here_, Ending::scouted, 0);
  stop();
}

void BasinSearch::finish() {
  // Another search may have found something lower in the basin.
  if (archive_.ending(parent_) != Ending::sharp) return stop();
  archive_.merge(parent_, here_, Ending::sharp);
  if (descent_->over()) stop();
}

void BasinSearch::descend() {
  const LocalDescent& descent = *descent_;
  const std::optional<Descent>& cmaes = descent.cmaes();
  if (tested_ && here_.cost < archive_[*tested_].cost) tested_.reset();
  if (here_.cost > context_.standing.worst_wanted() && is_taboo(here_.x)) {
    archive_.note_tries(parent_, 1);
    return stop();
  }
  // A start that no cluster has vouched for is worth no more than a quick descent.
  if (cmaes && is_for_smooth_ground(role_) && here_.cost > context_.standing.worst_wanted()) return stop();
  if (descent.converged() || descent.polished() || (descent.stuck() && cmaes->spread() < settled_spread))
    ending_ = Ending::settled;
  const double patience = role_ == Role::hop ? hop_patience : cluster_patience;
  if (ending_ == Ending::settled || descent.stuck() ||
      descent.cannot_reach(context_.standing.worst_wanted(), patience)) {
    if (is_optimum() && descent.newton()) context_.standing.note_curvature(descent.newton()->curvature());
    stage_ = Stage::checking;
    tested_.reset();
  } else if (role_ != Role::hop && cmaes && !tested_ && cmaes->generation() % generations_between_tests == 1) {
    test_against_nearest(cmaes->spread());
  }
}

bool BasinSearch::is_taboo(std::span<const double> x) const {
  for (std::size_t k = 0; k < taboo_.size(); ++k) {
    if (context_.box.scaled_distance(archive_[taboo_[k]].x, x) < radii_[k]) return true;
  }
  return false;
}

/// Begins to test whether it is on its way to a known minimum, if one is within reach.
void BasinSearch::test_against_nearest(double spread) {
  const SearchBox& box = context_.box;
  const auto could_end_there = [&](std::size_t entry) {
    return archive_[entry].cost <= here_.cost && archive_.closes_basin(entry);
  };
  probes_passed_ = 0;
  for (const std::uint32_t entry :
       archive_.nearest(here_.x, 1, could_end_there, test_reach * spread * box.scaled_diagonal()))
    tested_ = entry;
}

/// Enters a finished descent in the archive, once a hill has been found on the way to each of the nearest minima.
bool BasinSearch::check() {
  const bool wanted = is_optimum();
  for (const std::uint32_t entry : archive_.nearest_minima(here_.x, wanted ? minima_tested_against : 1)) {
    if (std::ranges::find(cleared_, entry) != cleared_.end() || here_.cost == infinity) continue;
    if (context_.box.scaled_distance(archive_[entry].x, here_.x) <= least_separation) {
      archive_.merge(entry, here_, std::max(ending_, archive_.ending(entry)));
      stop();
    } else {
      tested_ = entry;
      probes_passed_ = 0;
    }
    return false;
  }
  // If a hop did better than its parent, later hops start from here instead. If not, this entry inherits the parent's
  // count of tries, so that it does not look like a fresh place to hop from.
  const bool better = role_ != Role::hop || here_.cost < archive_[parent_].cost;
  archive_.add(here_, ending_, better ? 0 : archive_.tries(parent_));
  if (role_ == Role::hop && better) archive_.retire(parent_);
  stop();
  return wanted;
}

void BasinSearch::serialize(Serializer& state) {
  state.enum_field("stage", std::span(&stage_, 1), stage_names);
  state.enum_field("role", std::span(&role_, 1), role_names);
  state.enum_field("ending", std::span(&ending_, 1), ending_names);
  LocalDescent::serialize(state, context_, descent_, batching_);
  serialize_candidate(state, "here", here_, context_.box);
  state.field("parent", parent_);
  serialize_points(state, "echoes", echoes_, context_.box);
  state.field("taboo", taboo_);
  state.field("radii", radii_);
  state.field("floor", floor_);
  state.field("repulsion", repulsion_);
  state.field("tested", tested_);
  state.field("probes passed", probes_passed_);
  state.field("cleared", cleared_);

  const auto is_entry = [&](std::uint32_t entry) { return entry < archive_.size(); };
  const bool has_parent = role_ == Role::hop || role_ == Role::finish || role_ == Role::neighbour;
  state.require(idle() != descent_.has_value() && (is_entry(parent_) || !has_parent), "descent");
  state.require(idle() || role_ != Role::scout || descent_->cmaes(), "descent");
  state.require(!idle() || (taboo_.empty() && !tested_), "descent");
  state.require(std::ranges::all_of(taboo_, is_entry) && radii_.size() == taboo_.size() &&
                    (role_ != Role::cluster || taboo_.empty()),
                "list of taboo regions");
  state.require(!tested_ || (is_entry(*tested_) && probes_passed_ < probe_places.size()), "test");
  state.require(echoes_.empty() == (stage_ != Stage::echoing) && (echoes_.empty() || !tested_) &&
                    (stage_ != Stage::checking || tested_),
                "stage");
}

}  // namespace blastopt::detail
