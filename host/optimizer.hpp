// An optimiser asks for batches and is told their costs. The budget, the best point, NaN, the sense and stopping are
// all the driver's.
#pragma once

#include "host/files/archive.hpp"
#include "host/settings.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

struct Candidate {
  std::vector<double> x{};
  double cost = infinity;
};

/// Pairs each row with its cost.
inline std::vector<Candidate> candidates_of(std::span<const double> rows, std::span<const double> costs) {
  std::vector<Candidate> candidates;
  for (std::size_t k = 0; k < costs.size(); ++k) {
    const std::span<const double> row = rows.subspan(k * (rows.size() / costs.size()), rows.size() / costs.size());
    candidates.push_back({{row.begin(), row.end()}, costs[k]});
  }
  return candidates;
}

inline void keep_costs(Archive& archive, const std::string& field, std::vector<double>& costs) {
  archive.keep(field, costs);
  for (const double cost : costs) archive.require(cost > -infinity, field);
}

inline void keep_velocities(Archive& archive, Swarm& swarm, std::size_t size) {
  std::vector<double> rows(size);
  swarm.get_velocities(rows);
  archive.keep("velocities", rows);
  archive.require(rows.size() == size, "velocities");
  if (archive.restoring()) swarm.set_velocities(rows);
}

struct Batch {
  std::vector<Group> groups;
  bool wants_every_cost = false;  ///< Otherwise only the best comes back.
  bool preliminary = false;       ///< Its points cannot end the run by reaching the target.
};

class Outcome {
 public:
  [[nodiscard]] std::span<const double> costs() const { return costs_; }
  [[nodiscard]] double best_cost() const { return best_cost_; }

  /// In its recipe.
  [[nodiscard]] std::size_t winners_number() const { return recipe_.first; }

  /// The batch's best point, made again from its recipe on first use.
  const std::vector<double>& winner() {
    if (!winner_made_) engine_.write(recipe_, winner_);
    winner_made_ = true;
    return winner_;
  }

 private:
  friend class Run;
  Outcome(Engine& engine, std::size_t dimension) : engine_(engine), winner_(dimension) {}

  Engine& engine_;
  std::vector<double> costs_;
  double best_cost_ = infinity;
  Group recipe_;
  bool winner_made_ = false;
  std::vector<double> winner_;
};

/// What a run lends its optimiser.
struct Context {
  Engine& engine;
  const std::vector<double>& lower;
  const std::vector<double>& upper;
  /// Long work asks this now and then. If it says so, the work gives up and leaves its batch empty.
  std::function<bool()> abandon;
  Key unused;
  std::vector<double> start{};  ///< A point for the first batch; may be empty. It may change until the first `ask`.

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
  [[nodiscard]] double diagonal() const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) squares += (upper[d] - lower[d]) * (upper[d] - lower[d]);
    return std::sqrt(squares);
  }
  /// With the box scaled to [-1, 1].
  [[nodiscard]] double scaled_distance(std::span<const double> a, std::span<const double> b) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) {
      const double difference = a[d] == b[d] ? 0 : 2 * (a[d] - b[d]) / (upper[d] - lower[d]);
      squares += difference * difference;
    }
    return std::sqrt(squares);
  }
  /// Keeps points, a row each, and refuses any outside the box.
  void keep_points(Archive& archive, const std::string& field, std::vector<double>& rows, std::size_t most) const {
    archive.keep(field, rows);
    if (!archive.restoring()) return;
    archive.require(rows.size() % dimension() == 0 && rows.size() <= most * dimension(), field);
    for (std::size_t at = 0; at < rows.size(); ++at) {
      archive.require(rows[at] >= lower[at % dimension()] && rows[at] <= upper[at % dimension()], field);
    }
  }
  Key fresh_key() { return {unused.seed, unused.draw++}; }
};

class Optimizer {
 public:
  virtual ~Optimizer() = default;

  /// Fills an empty batch, or returns false if the search is over. A batch left empty gets no answer: the driver
  /// only checks whether to stop, and asks again. What the groups point to must stay as it is until `tell`.
  virtual bool ask(Batch& batch) = 0;

  /// Not called for a batch that the end of the run cuts short.
  virtual void tell(Outcome& outcome) = 0;

  /// Saves or restores, between batches, whatever its constructor does not derive from the settings.
  virtual void keep(Archive& archive) = 0;

  /// The points that it holds, for an optimiser that seeks several minima.
  [[nodiscard]] virtual std::vector<Candidate> population() const { return {}; }

  /// Those of them that stand for a minimum. Several may stand for the same.
  [[nodiscard]] virtual std::vector<Candidate> minima() const { return population(); }

  /// Minima closer than this, with the box scaled to [-1, 1], are the same.
  [[nodiscard]] virtual double separation() const { return 0; }
};

struct Algorithm {
  std::string_view name;
  std::string_view summary;
  std::vector<Option> options;
  std::string_view batch_option;  ///< The option that sets the size of a usual batch.
  /// Refuses what would not fit in memory.
  std::unique_ptr<Optimizer> (*make)(Context&, const Settings&);
  /// If it finds several minima: how far apart two of equal depth may come out, as a share of the gap between the best
  /// and a typical point.
  std::optional<double> tie{};
  /// Refuses settings that do not go together.
  void (*check)(const Settings&) = nullptr;
};

template <class Kind>
std::unique_ptr<Optimizer> make_optimizer(Context& context, const Settings& settings) {
  return std::make_unique<Kind>(context, settings);
}

}  // namespace blastopt::detail
