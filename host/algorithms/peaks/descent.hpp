// One of the local searches that a search for peaks runs side by side.
#pragma once

#include "host/algorithms/cmaes/strategy.hpp"
#include "host/algorithms/peaks/atlas.hpp"

namespace blastopt::detail {

enum class Kind : std::uint8_t {
  seed,   ///< Down into the basin of a sampled point.
  scout,  ///< Across the box, shunning known places, to a lowland that they do not explain.
  hop,    ///< From a poor minimum to a better one nearby.
  finish  ///< From an optimum to its last digits.
};

class Descent {
 public:
  Descent(Context& context, Atlas& atlas) : context_(context), atlas_(atlas), here_{context.lower} {}

  void start_seed(const Launch& launch);
  void start_scout();
  void start_hop(std::size_t entry);
  void start_finish(std::size_t entry);

  [[nodiscard]] bool idle() const { return stage_ == Stage::idle; }
  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] const Candidate& here() const { return here_; }

  /// Returns false if the run is ending.
  bool ask(Batch& batch);
  /// Takes its own costs from the front of `costs`. Returns whether it has just ended at a new optimum.
  bool tell(std::span<const double>& costs);

  void keep(Archive& archive);

 private:
  enum class Stage : std::uint8_t { idle, echoing, descending, checking };

  void start(Kind kind, const Launch& launch);
  void draw_echoes(std::size_t entry);
  void follow_best_echo(std::span<const double> costs);
  void scout(std::span<const double> costs);
  void advance(std::span<const double> costs);
  void descend(std::span<const double> costs);
  void finish(std::span<const double> costs);
  [[nodiscard]] bool is_optimum() const { return atlas_.is_optimum(here_, ending_); }
  [[nodiscard]] bool trespasses(std::span<const double> x) const;
  void choose_rival(double spread);
  bool check();
  void stop();

  Context& context_;
  Atlas& atlas_;

  Stage stage_ = Stage::idle;
  Kind kind_ = Kind::seed;
  std::optional<Strategy> strategy_;
  Candidate here_;
  Ending ending_ = Ending::rough;
  std::uint32_t parent_ = 0;    ///< The entry that a hop or a finish left.
  std::vector<double> echoes_;  ///< A row each.

  // The entries that a scout or a hop keeps away from, and the radii of their territories.
  std::vector<std::uint32_t> shunned_;
  std::vector<double> radii_;
  double floor_ = 0;      ///< The best cost when a scout set out,
  double repulsion_ = 0;  ///< and the power by which it discounts distance.

  // A hill-valley test, with one probe in each batch.
  std::vector<std::uint32_t> rival_;  ///< The entry under test, if any.
  std::uint32_t probes_passed_ = 0;
  std::vector<std::uint32_t> cleared_;  ///< The entries that a finished descent has been told apart from.
  std::vector<double> probe_;
};

}  // namespace blastopt::detail
