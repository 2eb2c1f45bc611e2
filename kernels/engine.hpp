// What the host may ask of a back end. All of it is in doubles; an f32 engine converts at its door.
#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "functions/facts.hpp"
#include "functions/program.hpp"
#include "kernels/gravity.hpp"
#include "kernels/philox.hpp"

namespace blastopt::detail {

/// A box and the function on it: formula(rotation (x - shift - pivot) + pivot).
struct Landscape {
  std::vector<double> lower{};
  std::vector<double> upper{};
  // With neither of these, the host evaluates.
  std::optional<std::size_t> formula{};  ///< A place in Formulas.
  std::shared_ptr<const Program> program{};
  Affine affine{};
  bool maximize = false;
  std::vector<double> shift{};     ///< May be empty.
  std::vector<double> rotation{};  ///< Row by row; may be empty.
  std::vector<double> pivot{};     ///< With a rotation only.

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
};

class Swarm;
class Increments;
struct Changes;
struct Tally;

/// A scan is its centre with one coordinate after another set to each level of a grid. A sparse point is its centre
/// with some changes; the host turns it into something that a back end takes.
enum class Source : std::uint8_t { uniform, shrapnel, bang, scan, points, agents, sparse };

/// A recipe for a numbered sequence of points, and the stretch of it that is wanted. A point depends on the recipe
/// and its number alone, so a group can be cut anywhere, and a winner made again instead of kept.
struct Group {
  Source source = Source::uniform;
  std::size_t first = 0;
  std::size_t count = 0;
  Key key{};
  const double* data = nullptr;  ///< The centre, or for Source::points their rows from number 0 on.
  double scale = 0;              ///< In box widths: the longest step of shrapnel, or a bang's standard deviation.
  double exponent = 1;           ///< Of shrapnel.
  std::size_t levels = 1;        ///< Of a scan.
  const Swarm* swarm = nullptr;
  const Changes* changes = nullptr;
  const Tally* tally = nullptr;  ///< At the centre, if only the changed terms are to be evaluated.

  [[nodiscard]] Group slice(std::size_t offset, std::size_t size) const {
    Group part = *this;
    part.first += offset;
    part.count = size;
    return part;
  }

  [[nodiscard]] BLASTOPT_INLINE Noise noise() const {
    const Distribution distribution = source == Source::shrapnel ? Distribution::shrapnel
                                      : source == Source::bang   ? Distribution::normal
                                                                 : Distribution::uniform;
    return {key, Stream::step, distribution, static_cast<float>(exponent)};
  }
};

/// Optimisers see only costs: lower is better, and NaN is the worst there is.
BLASTOPT_INLINE double cost_of(double value, bool maximize) {
  if (std::isnan(value)) return infinity;
  return maximize ? -value : value;
}

struct Best {
  std::size_t index = 0;  ///< Within its group.
  double cost = infinity;
  bool infeasible = false;
  double value = 0;  ///< Only of an infeasible point, whose cost does not tell it.

  /// Offered in order of index, the earliest of equals wins.
  BLASTOPT_INLINE void offer(std::size_t candidate, double candidate_cost) {
    if (candidate_cost < cost) *this = {candidate, candidate_cost};
  }
};

template <class T>
Best best_of(std::span<const T> values, bool maximize) {
  const T sign = maximize ? -1 : 1;
  T least = infinity;
  Best best;
  for (std::size_t k = 0; k < values.size(); ++k) {
    // A branch that is seldom taken is faster than a running minimum, whose steps wait for one another.
    if (sign * values[k] < least) [[unlikely]] {
      least = sign * values[k];
      best = {k, least};
    }
  }
  return best;
}

struct Move {
  std::span<const std::uint32_t> ranking;  ///< Every agent, niche by niche.
  std::span<const double> costs;           ///< In the order of the ranking.
  std::span<const Niche> niches;
  double gravity = 0;
  Key key{};
  Repair repair = Repair::redraw;

  /// Notes each agent's niche, and returns the most attractors in any.
  std::size_t assign_niches(std::span<Niche> niche_of) const {
    std::uint32_t most = 1;
    for (const Niche& niche : niches) {
      for (const std::uint32_t agent : ranking.subspan(niche.begin, niche.size)) niche_of[agent] = niche;
      if (niche.attractors > most) most = niche.attractors;
    }
    return most;
  }
};

/// Agents whose positions and velocities stay with the back end. They start at rest.
class Swarm {
 public:
  virtual ~Swarm() = default;

  /// Puts every agent at the point of its own number in `source`, which starts at 0. Velocities stay.
  virtual void place(const Group& source) = 0;

  /// A row for each agent.
  virtual void get_positions(std::span<double> rows) = 0;
  virtual void get_velocities(std::span<double> rows) = 0;
  virtual void set_velocities(std::span<const double> rows) = 0;

  /// A long move asks `abandon` now and then. If told to, it returns false with nothing changed.
  virtual bool move(const Move& move, const std::function<bool()>& abandon) = 0;
};

/// Seconds spent so far, by the host's clock.
struct DeviceTimes {
  double kernels = 0;  ///< From a launch until the device has finished.
  double transfers = 0;
};

struct Shortfall {
  std::size_t points = 0;
  std::exception_ptr failure{};  ///< Null if the run was ending anyway.
};

/// Not for several threads at once.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Finds the best of each group. Unless `values` is empty it receives every value, group after group.
  virtual void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) = 0;

  /// The points of a group, a row each.
  virtual void write(const Group& group, std::span<double> rows) = 0;

  /// The squared distance from each point to the nearest of `anchors` (a row each), with the box scaled to [-1, 1].
  virtual void nearest(const Group& group, std::span<const double> anchors, std::span<double> distances) = 0;

  /// The sum of the points, each times its weight.
  virtual void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) = 0;

  /// Whether it may move a point before evaluating it, to meet constraints or to round integers.
  [[nodiscard]] virtual bool repairs() const { return false; }

  /// Repairs a point as this engine would before evaluating it, and says whether it is then feasible.
  virtual bool admit(std::span<double> /*point*/) { return true; }

  /// Null unless sparse points can be evaluated by their changed terms.
  virtual Increments* increments() { return nullptr; }

  /// By how much a point breaks the constraints, in all.
  virtual double violation(std::span<const double> /*point*/) { return 0; }

  /// Whether constraints hold only within a tolerance, which blurs the values.
  [[nodiscard]] virtual bool has_equalities() const { return false; }

  /// What the last `evaluate` left undone. Those points got the value NaN.
  [[nodiscard]] virtual Shortfall shortfall() const { return {}; }

  /// The swarm must not outlive the engine.
  virtual std::unique_ptr<Swarm> make_swarm(std::size_t agents) = 0;

  /// The relative spacing of the numbers in which it evaluates.
  [[nodiscard]] virtual double epsilon() const = 0;

  /// How many points it evaluates in a fraction of a second.
  [[nodiscard]] virtual std::size_t points_per_slice() const = 0;

  [[nodiscard]] virtual std::optional<DeviceTimes> device_times() const { return std::nullopt; }
};

/// A weighted sum adds its points in runs of this many, and then the runs.
inline constexpr std::size_t weighted_run = 256;

}  // namespace blastopt::detail
