#include "host/algorithms/peaks/descent.hpp"

#include "host/algorithms/peaks/echo.hpp"
#include "host/algorithms/peaks/valley.hpp"
#include "host/support/portable_maths.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t most_shunned = 64;

std::size_t times_default_population(const Context& context, double factor) {
  return static_cast<std::size_t>(factor * static_cast<double>(default_population(context.free.size())));
}

}  // namespace

void Descent::start(Kind kind, const Launch& launch) {
  stage_ = Stage::descending;
  kind_ = kind;
  here_ = launch.from;
  ending_ = Ending::rough;
  strategy_.emplace(context_, launch);
}

void Descent::stop() {
  stage_ = Stage::idle;
  strategy_.reset();
  for (std::vector<std::uint32_t>* entries : {&shunned_, &rival_, &cleared_}) entries->clear();
  radii_.clear();
}

void Descent::start_seed(const Launch& launch) { start(Kind::seed, launch); }

void Descent::start_scout() {
  RandomGenerator random(context_.fresh_key());
  start(Kind::scout, {{context_.random_point()}, 0.12 + 0.08 * random.uniform()});
  floor_ = context_.standing.best_cost;
  repulsion_ = 1.5 + random.uniform();
  shunned_ = atlas_.nearest_optima(here_.x, most_shunned);
  radii_.assign(shunned_.size(), 1);
  const auto scouted = [&](std::size_t entry) { return atlas_.ending(entry) == Ending::scouted; };
  std::ranges::copy(atlas_.nearest(here_.x, most_shunned, scouted), std::back_inserter(shunned_));
  radii_.resize(shunned_.size(), 0.7);
}

// The first hop from a point only descends. Later ones either take an echo, or jump at random with a larger population.
void Descent::start_hop(std::size_t entry) {
  RandomGenerator random(context_.fresh_key());
  const std::uint32_t tries = atlas_.tries(entry);
  atlas_.note_tries(entry, 1);
  parent_ = static_cast<std::uint32_t>(entry);
  std::vector<double> x = atlas_[entry].x;
  shunned_ = atlas_.nearest_optima(x, most_shunned);
  for (const std::uint32_t other : shunned_) radii_.push_back(context_.scaled_distance(atlas_[other].x, x) / 2);

  const double jump = tries == 0 ? 0 : 0.06 * random.uniform();
  for (const std::size_t d : context_.free)
    x[d] = context_.clamped(d, x[d] + jump * context_.width(d) * random.normal());
  const double step = 0.07 * portable_exp(-1.2 * random.uniform());
  start(Kind::hop, {{x}, step, times_default_population(context_, std::min(5.0, 1.5 + tries))});
  if (tries > 0 && random.uniform() < 0.5) draw_echoes(entry);
}

void Descent::start_finish(std::size_t entry) {
  parent_ = static_cast<std::uint32_t>(entry);
  atlas_.mark_sharp(entry);
  start(Kind::finish, {atlas_[entry], 1e-7});
}

void Descent::draw_echoes(std::size_t entry) {
  constexpr std::size_t family_size = 12;
  const auto is_among = [&](const std::vector<Candidate>& points, const std::vector<double>& x) {
    return std::ranges::any_of(points, [&](const Candidate& point) {
      return context_.scaled_distance(point.x, x) < 0.005 * context_.scaled_diagonal();
    });
  };
  std::vector<Candidate> nearby;
  for (const std::uint32_t other : atlas_.nearest_minima(atlas_[entry].x, 8 * family_size)) {
    if (!is_among(nearby, atlas_[other].x)) nearby.push_back(atlas_[other]);
  }
  std::vector<Candidate> family = nearby;
  family.resize(std::min(family.size(), family_size));
  RandomGenerator random(context_.fresh_key());
  for (std::size_t k = 0; k < 200 && family.size() > 2; ++k) {
    const auto x = echo(context_, k % 2 == 0 ? atlas_[entry] : family[random.below(family.size())], family, random);
    if (x && !is_among(nearby, *x) && !trespasses(*x)) echoes_.insert(echoes_.end(), x->begin(), x->end());
  }
  if (!echoes_.empty()) stage_ = Stage::echoing;
}

bool Descent::ask(Batch& batch) {
  if (stage_ == Stage::echoing) batch.add_rows(echoes_, context_.dimension());
  if (stage_ == Stage::descending && !strategy_->ask(batch)) return false;
  if (rival_.empty()) return true;
  probe_.clear();
  add_probe(context_, here_, atlas_[rival_[0]], probes_passed_, probe_);
  batch.add_rows(probe_, context_.dimension());
  return true;
}

bool Descent::tell(std::span<const double>& costs) {
  if (stage_ == Stage::echoing) {
    follow_best_echo(take(costs, echoes_.size() / context_.dimension()));
    return false;
  }
  const bool descending = stage_ == Stage::descending;
  const std::span<const double> own = take(costs, descending ? strategy_->population() : 0);
  if (!rival_.empty()) {
    if (is_hill(context_, here_, atlas_[rival_[0]], probes_passed_, take(costs, 1)[0])) {
      if (!descending) cleared_.push_back(rival_[0]);
      rival_.clear();
    } else if (++probes_passed_ == probe_places.size()) {
      if (!is_optimum() || atlas_[rival_[0]].cost <= here_.cost + context_.noise_at(here_.cost)) {
        atlas_.merge(rival_[0], here_, ending_);
        stop();
        return false;
      }
      // The rival was only a terrace on the way down, and says nothing of whether this optimum is new.
      atlas_.demote(rival_[0]);
      rival_.clear();
    }
  }
  if (descending) {
    if (kind_ == Kind::scout) {
      scout(own);
    } else if (kind_ == Kind::finish) {
      finish(own);
    } else {
      descend(own);
    }
  }
  return stage_ == Stage::checking && rival_.empty() && check();
}

void Descent::follow_best_echo(std::span<const double> costs) {
  Candidate lowest = std::ranges::min(candidates_of(echoes_, costs), {}, &Candidate::cost);
  lowest.x = context_.evaluator.as_evaluated(lowest.x);
  echoes_.clear();
  start(Kind::hop, {lowest, 0.003, times_default_population(context_, 1.5)});
}

// A scout sees each height above the best cost divided by a power of the distance to the nearest shunned place. That
// levels the funnels of known optima, while an unknown one is as deep as ever.
void Descent::scout(std::span<const double> costs) {
  Strategy& strategy = *strategy_;
  std::vector<double> seen(costs.begin(), costs.end());
  for (std::size_t k = 0; k < seen.size(); ++k) {
    if (shunned_.empty() || seen[k] <= floor_) continue;
    const std::span<const double> x = strategy.point(k);
    double distance = infinity;
    for (std::size_t s = 0; s < shunned_.size(); ++s)
      distance = std::min(distance, context_.scaled_distance(atlas_[shunned_[s]].x, x) / radii_[s]);
    // A corner is far from everything, which should not make it attractive.
    double usual_square = 0;
    for (const std::size_t d : context_.free) {
      const double off_centre = 2 * (x[d] - context_.lower[d]) / context_.width(d) - 1;
      usual_square += 1.0 / 3 + 0.4 * off_centre * off_centre;
    }
    seen[k] =
        floor_ + (seen[k] - floor_) * portable_exp(-repulsion_ * portable_log(distance / std::sqrt(usual_square)));
  }
  if (const Best lowest = best_of<double>(seen, false); lowest.cost < strategy.best().cost)
    here_ = {context_.evaluator.as_evaluated(strategy.point(lowest.index)), costs[lowest.index]};
  strategy.tell(seen);
  if (strategy.spread() > 0.02 && strategy.generation() <= 20 + 4 * context_.free.size() && !strategy.stuck()) return;
  atlas_.add(here_, Ending::scouted, 0);
  stop();
}

void Descent::advance(std::span<const double> costs) {
  strategy_->tell(costs);
  strategy_->improve(here_);
}

void Descent::finish(std::span<const double> costs) {
  // Another descent may have found something lower in the basin.
  if (atlas_.ending(parent_) != Ending::sharp) return stop();
  advance(costs);
  atlas_.merge(parent_, here_, Ending::sharp);
  if (strategy_->converged() || strategy_->stuck()) stop();
}

void Descent::descend(std::span<const double> costs) {
  advance(costs);
  const Strategy& strategy = *strategy_;
  if (!rival_.empty() && here_.cost < atlas_[rival_[0]].cost) rival_.clear();
  if (here_.cost > context_.standing.worst_wanted() && trespasses(here_.x)) {
    atlas_.note_tries(parent_, 1);
    return stop();
  }
  // On a ridge or in noise it may come to rest without ever converging.
  if (strategy.converged() || strategy.polished() || (strategy.stuck() && strategy.spread() < 1e-4))
    ending_ = Ending::settled;
  // A hop starts wide, and ripples hide its progress for a while.
  const double patience = kind_ == Kind::seed ? 10 : 30;
  if (ending_ == Ending::settled || strategy.stuck() ||
      strategy.cannot_reach(context_.standing.worst_wanted(), patience)) {
    stage_ = Stage::checking;
    rival_.clear();
  } else if (kind_ == Kind::seed && rival_.empty() && strategy.generation() % 4 == 1) {
    choose_rival(strategy.spread());
  }
}

bool Descent::trespasses(std::span<const double> x) const {
  for (std::size_t s = 0; s < shunned_.size(); ++s) {
    if (context_.scaled_distance(atlas_[shunned_[s]].x, x) < radii_[s]) return true;
  }
  return false;
}

/// Tests whether it is on its way to a known minimum, if one is within reach.
void Descent::choose_rival(double spread) {
  rival_ = atlas_.nearest(
      here_.x, 1, [&](std::size_t entry) { return atlas_[entry].cost <= here_.cost && atlas_.closes_basin(entry); });
  probes_passed_ = 0;
  if (!rival_.empty() &&
      context_.scaled_distance(atlas_[rival_[0]].x, here_.x) > 10 * spread * context_.scaled_diagonal())
    rival_.clear();
}

/// Enters a finished descent in the atlas, once a hill has been found on the way to each of the nearest minima.
bool Descent::check() {
  const bool wanted = is_optimum();
  for (const std::uint32_t entry : atlas_.nearest_minima(here_.x, wanted ? 3 : 1)) {
    if (std::ranges::find(cleared_, entry) != cleared_.end() || here_.cost == infinity) continue;
    if (context_.scaled_distance(atlas_[entry].x, here_.x) <= least_separation) {
      atlas_.merge(entry, here_, std::max(ending_, atlas_.ending(entry)));
      stop();
    } else {
      rival_ = {entry};
      probes_passed_ = 0;
    }
    return false;
  }
  // A hop that did better takes over from its parent; one that did not is as tired as that is.
  const bool better = kind_ != Kind::hop || here_.cost < atlas_[parent_].cost;
  atlas_.add(here_, ending_, better ? 0 : atlas_.tries(parent_));
  if (kind_ == Kind::hop && better) atlas_.retire(parent_);
  stop();
  return wanted;
}

void Descent::keep(Archive& archive) {
  archive.keep("stage", stage_);
  archive.require(stage_ <= Stage::checking, "stage");

  archive.keep("kind", kind_);
  Strategy::keep(archive, context_, strategy_);
  context_.keep_candidate(archive, "here", here_);
  archive.keep("ending", ending_);
  archive.keep("parent", parent_);
  context_.keep_points(archive, "echoes", echoes_, SIZE_MAX);
  archive.keep("shunned", shunned_);
  archive.keep("radii", radii_);
  archive.keep("floor", floor_);
  archive.keep("repulsion", repulsion_);
  archive.keep("rival", rival_);
  archive.keep("probes passed", probes_passed_);
  archive.keep("cleared", cleared_);
  const auto is_entry = [&](std::uint32_t entry) { return entry < atlas_.size(); };
  const bool has_parent = kind_ == Kind::hop || kind_ == Kind::finish;
  archive.require(kind_ <= Kind::finish && idle() != strategy_.has_value() && (is_entry(parent_) || !has_parent),
                  "descent");
  archive.require(!idle() || (shunned_.empty() && rival_.empty()), "descent");
  archive.require(std::ranges::all_of(shunned_, is_entry) && radii_.size() == shunned_.size() &&
                      (kind_ != Kind::seed || shunned_.empty()),
                  "territories");
  archive.require(std::ranges::all_of(rival_, is_entry) && (rival_.empty() || probes_passed_ < probe_places.size()),
                  "rival");
  archive.require(echoes_.empty() == (stage_ != Stage::echoing) && (echoes_.empty() || rival_.empty()) &&
                      (stage_ != Stage::checking || !rival_.empty()),
                  "stage");
}

}  // namespace blastopt::detail
