// An optimiser asks for batches and is told their costs. The budget, the best point, NaN, the sense and stopping are
// all the driver's.
#pragma once

#include "host/algorithms/batch.hpp"
#include "host/algorithms/context.hpp"
#include "host/algorithms/settings.hpp"

namespace blastopt::detail {

class Optimizer {
 public:
  virtual ~Optimizer() = default;

  /// Fills an empty batch, or returns false if the search is over. A batch left empty gets no answer: the driver
  /// only checks whether to stop, and asks again. What the groups point to must stay as it is until `tell`.
  virtual bool ask(Batch& batch) = 0;

  /// Not called for a batch that the end of the run cuts short.
  virtual void tell(Outcome& outcome) = 0;

  /// Saves or restores, between batches, whatever its constructor does not derive from the settings. Stored
  /// checkpoints lack any field that is added, so that must be an optional_field.
  virtual void serialize(Serializer& state) = 0;

  /// The points that it holds, for an optimiser that seeks several minima.
  [[nodiscard]] virtual std::vector<Candidate> population() const { return {}; }

  /// Those of them that stand for a minimum. Several may stand for the same.
  [[nodiscard]] virtual std::vector<Candidate> minima() const { return population(); }

  /// Minima closer than this, with the box scaled to [-1, 1], are the same.
  [[nodiscard]] virtual double separation() const { return 0; }

  /// Whether it is on a short, straight way down to a minimum, from the best point that it has found.
  [[nodiscard]] virtual bool is_closing_in() const { return false; }

  // With a GPU, the driver calls these between batches, so that its runs can share their round trips. They never change
  // a result.

  /// Its state, if a device can make its next generations without the host.
  virtual std::optional<Lent> lend() { return std::nullopt; }
  /// Called after a stint has changed that state.
  virtual void take_back() {}
  /// Distances that the next `ask` will want. The driver has them measured.
  virtual std::optional<Probe> foresee() { return std::nullopt; }
};

/// A point for an optimiser's first batch; may be empty. It outlives the optimiser.
using Start = std::span<const double>;

/// Refuses what would not fit in memory. It draws no key, so an optimiser can be made again with another start.
using MakeOptimizer = std::unique_ptr<Optimizer> (*)(Context&, const Settings&, Start);

template <class Kind>
std::unique_ptr<Optimizer> make_optimizer(Context& context, const Settings& settings, Start start) {
  return std::make_unique<Kind>(context, settings, start);
}

struct Algorithm {
  std::string_view name;
  std::string_view summary;
  /// Raised by any change that moves its results for some seed, with a scan or a polish included.
  std::uint64_t revision;
  std::vector<Option> options;
  std::string_view batch_option;  ///< The option that sets the size of a usual batch, if it has one.
  MakeOptimizer make;
  std::optional<TieRule> tie{};  ///< If it finds several minima.
  /// Refuses settings that do not go together.
  void (*check)(const Settings&) = nullptr;
  /// Whether these settings make its batches on the CPU, whatever the back end.
  bool (*draws_on_cpu)(const Settings&) = nullptr;
  /// The default of its option `scan`, which the registry adds. Empty if it takes no scan.
  std::string_view scan = "none";
  bool polishes = false;  ///< Without being asked to.
  /// Whether it learns from each of the objective's terms. Its evaluations are then worth more than others'.
  bool looks_inside = false;
  bool checks_for_noise = false;  ///< Without being asked to.

  /// Of a usual batch that a back end makes; 0 if there is none.
  [[nodiscard]] std::size_t batch_size(const Settings& settings) const {
    const bool none = batch_option.empty() || (draws_on_cpu != nullptr && draws_on_cpu(settings));
    return none ? 0 : settings.count(batch_option);
  }

  /// The setting that comes nearest to batches of this size.
  [[nodiscard]] Assignments for_batches_of(std::size_t size) const {
    for (const Option& option : options) {
      if (option.name != batch_option) continue;
      return {{std::string(batch_option), std::to_string(std::max(size, static_cast<std::size_t>(option.rule.least)))}};
    }
    return {};
  }
};

}  // namespace blastopt::detail
