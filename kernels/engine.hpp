// What the host may ask of a back end. All of it is in doubles; an f32 engine converts at its door.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "kernels/cost.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "kernels/gravity.hpp"
#include "kernels/group.hpp"
#include "kernels/landscape.hpp"

namespace blastopt::detail {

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

  /// The swarm must not outlive the engine.
  virtual std::unique_ptr<Swarm> make_swarm(std::size_t agents) = 0;

  /// For the arithmetic that stays on the host: a CPU back end's own kernels, and otherwise the widest.
  [[nodiscard]] virtual const InstructionSet& host_kernels() const { return widest_instruction_set(); }

  /// The relative spacing of the numbers in which it evaluates.
  [[nodiscard]] virtual double epsilon() const = 0;

  /// How many points it evaluates in a fraction of a second.
  [[nodiscard]] virtual std::size_t points_per_slice() const = 0;

  [[nodiscard]] virtual std::optional<DeviceTimes> device_times() const { return std::nullopt; }
};

/// The value of each of some given points.
inline void evaluate_rows(Engine& engine, const double* rows, std::span<double> values) {
  const Group points = Group::points(values.size(), rows);
  Best ignored;
  engine.evaluate({&points, 1}, {&ignored, 1}, values);
}

/// A weighted sum adds its points in runs of this many, and then the runs.
inline constexpr std::size_t weighted_run = 256;

}  // namespace blastopt::detail
