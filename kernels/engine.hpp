// What the host may ask of a back end. All of it is in doubles; an f32 engine converts at its door.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "kernels/cost.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "kernels/gravity.hpp"
#include "kernels/group.hpp"
#include "kernels/landscape.hpp"
#include "kernels/split.hpp"
#include "kernels/stint.hpp"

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
    for (const Niche& niche : niches) assign_niche(niche, ranking.data(), niche_of.data());
    return most_attractors(niches.data(), niches.size());
  }
};

/// Agents, laid out as their engine wants them. They start at rest.
class Swarm {
 public:
  virtual ~Swarm() = default;

  /// Puts every agent at the point of its own number in `source`, which starts at 0. Velocities stay.
  virtual void place(const Group& source) = 0;

  /// A row for each agent.
  virtual void get_positions(std::span<double> rows) = 0;
  virtual void get_velocities(std::span<double> rows) = 0;
  virtual void set_velocities(std::span<const double> rows) = 0;
};

/// Asks for the squared distance from each point to the nearest of some anchors, with the box scaled to [-1, 1].
struct Probe {
  Group group;
  std::span<const double> anchors;  ///< A row each.
  std::span<double> distances;
};

/// What a GPU has cost. Events on the device time the kernels and the copies.
struct DeviceCosts {
  double kernel_seconds = 0;
  double transfer_seconds = 0;
  double staging_seconds = 0;  ///< The host's, in filling and emptying the pinned memory that is copied.
  double launches = 0;
  double copies = 0;
  double bytes_copied = 0;
};

/// Points in a GPU's memory, and where their values go.
struct DeviceBatch {
  StridedPoints points;
  std::size_t count = 0;
  StridedValues values;
  void* stream = nullptr;  ///< The caller's cudaStream_t.
  bool waits = false;      ///< Whether the values are there on return. Otherwise they are for later work on the stream.
};

/// Not for several threads at once.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Finds the best of each group. Unless `values` is empty it receives every value, group after group.
  virtual void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) = 0;

  /// The points of a group, a row each. They are wanted on the host, so the host makes them.
  virtual void write(const Group& group, std::span<double> rows) = 0;

  virtual void measure(std::span<const Probe> probes) = 0;

  /// The sum of the points, each times its weight.
  virtual void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) = 0;

  // These two must not outlive the engine.
  virtual std::unique_ptr<Swarm> make_swarm(std::size_t agents) = 0;
  virtual std::unique_ptr<SplitEngine> make_split_engine(Split split) = 0;

  /// A long move asks `abandon` now and then. If told to, it returns false with nothing changed.
  virtual bool move(Swarm& swarm, const Move& move, const std::function<bool()>& abandon) = 0;

  /// For the arithmetic that stays on the host: a CPU back end's own kernels, and otherwise the widest.
  [[nodiscard]] virtual const InstructionSet& host_kernels() const = 0;

  /// The relative spacing of the numbers in which it evaluates.
  [[nodiscard]] virtual double epsilon() const = 0;

  /// How many points it evaluates in a fraction of a second.
  [[nodiscard]] virtual std::size_t points_per_slice() const = 0;

  // The rest matters only with a GPU.

  /// If so, each call costs a round trip, which runs should share.
  [[nodiscard]] virtual bool on_device() const { return false; }
  /// An engine that gives the same bits without a round trip.
  virtual Engine& on_host() { return *this; }
  /// Runs those of the stints that suit it.
  virtual void run(std::span<Stint> /*stints*/) {}
  /// The batch must be on this engine's own GPU.
  virtual void evaluate_on_device(const DeviceBatch& /*batch*/) {}
  /// Why it has left its GPU for the CPU; empty if it has not.
  [[nodiscard]] virtual std::string device_failure() const { return {}; }
  /// Since the last call. Nothing is timed before the first.
  virtual std::optional<DeviceCosts> take_device_costs() { return std::nullopt; }
};

/// The value of each of some given points.
inline void evaluate_rows(Engine& engine, const double* rows, std::span<double> values) {
  const Group points = Group::points(values.size(), rows);
  Best ignored;
  engine.evaluate({&points, 1}, {&ignored, 1}, values);
}

/// A CPU core, or one block of a GPU, gets through about so many coordinates in the time of a launch and two copies.
inline constexpr std::size_t coordinates_worth_a_trip = std::size_t{1} << 16;

/// A weighted sum adds its points in runs of this many, and then the runs.
inline constexpr std::size_t weighted_run = 256;

}  // namespace blastopt::detail
