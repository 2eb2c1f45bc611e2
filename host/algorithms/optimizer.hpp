// An optimiser asks for batches and is told their costs. The budget, the best point, NaN, the sense and stopping are
// all the driver's.
#pragma once

#include <algorithm>
#include <utility>

#include "host/algorithms/settings.hpp"
#include "host/files/archive.hpp"
#include "host/problem/evaluator.hpp"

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
  archive.require(rows.size() == size && std::ranges::none_of(rows, [](double v) { return std::isnan(v); }),
                  "velocities");
  if (archive.restoring()) swarm.set_velocities(rows);
}

struct Batch {
  std::vector<Group> groups;
  bool wants_every_cost = false;  ///< Otherwise only the best comes back.
  bool preliminary = false;       ///< Its points cannot end the run by reaching the target.

  /// Adds points whose every cost is wanted.
  void add_rows(const std::vector<double>& rows, std::size_t dimension) {
    groups.push_back(Group::points(rows.size() / dimension, rows.data()));
    wants_every_cost = true;
  }
};

/// Removes some costs from the front of a batch's, and returns them.
inline std::span<const double> take(std::span<const double>& costs, std::size_t count) {
  return std::exchange(costs, costs.subspan(count)).first(count);
}

class Outcome {
 public:
  [[nodiscard]] std::span<const double> costs() const { return costs_; }
  [[nodiscard]] double best_cost() const { return best_cost_; }

  /// In its recipe.
  [[nodiscard]] std::size_t winners_number() const { return recipe_.first; }

  /// The batch's best point, made again from its recipe on first use.
  const std::vector<double>& winner() {
    if (!winner_made_) evaluator_.write(recipe_, winner_);
    winner_made_ = true;
    return winner_;
  }

 private:
  friend class Run;
  Outcome(Evaluator& evaluator, std::size_t dimension) : evaluator_(evaluator), winner_(dimension) {}

  Evaluator& evaluator_;
  std::vector<double> costs_;
  double best_cost_ = infinity;
  Group recipe_;
  bool winner_made_ = false;
  std::vector<double> winner_;
};

/// How a run stands, between batches.
struct Standing {
  std::uint64_t evaluations_left = 0;
  double best_cost = infinity;
  double gap = 0;    ///< From the best cost to a typical one; 0 until there is both.
  double tie = 0;    ///< Optima that differ by less cannot be told apart.
  double slack = 0;  ///< How much worse than the best an optimum may be, and still be wanted.

  [[nodiscard]] double worst_wanted() const { return best_cost + slack; }
};

/// What a run lends its optimiser.
struct Context {
  Evaluator& evaluator;
  const std::vector<double>& lower;
  const std::vector<double>& upper;
  /// Long work asks this now and then. If it says so, the work gives up and leaves its batch empty.
  std::function<bool()> abandon;
  /// So far; without a point until a cost is finite.
  std::function<Candidate()> best;
  Key unused;
  std::vector<double> start{};  ///< A point for the first batch; may be empty. It may change until the first `ask`.

  Standing standing{};
  std::vector<std::uint32_t> free{};  ///< The variables whose bounds differ.

  [[nodiscard]] std::size_t dimension() const { return lower.size(); }
  [[nodiscard]] double width(std::size_t d) const { return upper[d] - lower[d]; }
  /// NaN too ends up in the box.
  [[nodiscard]] double clamped(std::size_t d, double x) const {
    return x >= lower[d] ? std::min(x, upper[d]) : lower[d];
  }
  [[nodiscard]] double diagonal() const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) squares += (upper[d] - lower[d]) * (upper[d] - lower[d]);
    return std::sqrt(squares);
  }
  // With the box scaled to [-1, 1].
  [[nodiscard]] double scaled_diagonal() const { return 2 * std::sqrt(static_cast<double>(free.size())); }
  [[nodiscard]] double scaled_distance(std::span<const double> a, std::span<const double> b) const {
    double squares = 0;
    for (std::size_t d = 0; d < dimension(); ++d) {
      const double difference = a[d] == b[d] ? 0 : 2 * (a[d] - b[d]) / (upper[d] - lower[d]);
      squares += difference * difference;
    }
    return std::sqrt(squares);
  }
  /// Costs near this one may differ by so much through rounding alone, or through the slack in an equality.
  [[nodiscard]] double noise_at(double cost) const;
  /// The best point, and then those of the feasible `others` that no better one is within `separation` of.
  [[nodiscard]] std::vector<Candidate> distinct(std::vector<Candidate> others, double separation) const;

  // These refuse any point outside the box.
  void keep_points(Archive& archive, const std::string& field, std::vector<double>& rows, std::size_t most) const;
  void keep_candidates(Archive& archive, const std::string& field, std::vector<Candidate>& candidates) const;
  void keep_candidate(Archive& archive, const std::string& field, Candidate& candidate) const;

  std::vector<double> random_point();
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
  std::string_view batch_option;  ///< The option that sets the size of a usual batch, if it has one.
  /// Refuses what would not fit in memory.
  std::unique_ptr<Optimizer> (*make)(Context&, const Settings&);
  /// If it finds several minima: how far apart two of equal depth may come out, as a share of the gap between the best
  /// and a typical point.
  std::optional<double> tie{};
  /// Refuses settings that do not go together.
  void (*check)(const Settings&) = nullptr;

  /// A ceiling on that difference, times the size of the best value if that is above 1: in a wide box, the gap is vast.
  double widest_tie = infinity;
  bool polishes = false;  ///< Without being asked to.

  /// The setting that comes nearest to batches of this size.
  [[nodiscard]] Assignments for_batches_of(std::size_t size) const {
    for (const Option& option : options) {
      if (option.name != batch_option) continue;
      return {{std::string(batch_option), std::to_string(std::max(size, static_cast<std::size_t>(option.rule.least)))}};
    }
    return {};
  }
};

template <class Kind>
std::unique_ptr<Optimizer> make_optimizer(Context& context, const Settings& settings) {
  return std::make_unique<Kind>(context, settings);
}

}  // namespace blastopt::detail
