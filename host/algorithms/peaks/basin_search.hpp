// One of the local searches that a search for peaks runs side by side: a descent, and the tests of where it ends.
#pragma once

#include "host/algorithms/local/local_descent.hpp"
#include "host/algorithms/peaks/archive.hpp"

namespace blastopt::detail {

enum class Role : std::uint8_t {
  cluster,   ///< From the leader of a cluster down into its basin.
  scout,     ///< Across the box, away from known places, to low ground that they do not explain.
  hop,       ///< From a poor minimum to a better one nearby.
  finish,    ///< From an optimum to its last digits.
  drop,      ///< From anywhere, straight down a smooth slope.
  neighbour  ///< The same, from just outside the basin of an optimum.
};
inline constexpr std::array<std::string_view, 6> role_names = {"cluster", "scout", "hop",
                                                               "finish",  "drop",  "neighbour"};

inline bool is_for_smooth_ground(Role role) { return role == Role::drop || role == Role::neighbour; }

class BasinSearch {
 public:
  /// A line search tries `width` points at once.
  BasinSearch(Context& context, Archive& archive, std::size_t width = 1)
      : context_(context), archive_(archive), batching_{width, true}, here_{context.box.lower} {}

  void start_in_cluster(const Launch& launch);
  void start_scout();
  void start_hop(std::size_t entry);
  void start_finish(std::size_t entry);
  void start_drop();
  /// `distance` is the standard deviation of its start from the entry, in box widths.
  void start_beside(std::size_t entry, double distance);

  [[nodiscard]] bool idle() const { return stage_ == Stage::idle; }
  /// The last that it had, if it is idle.
  [[nodiscard]] Role role() const { return role_; }
  [[nodiscard]] bool busy_as(Role role) const { return !idle() && role_ == role; }
  [[nodiscard]] const Candidate& here() const { return here_; }
  /// Whether no known minimum is nearer than the one that it started beside.
  [[nodiscard]] bool came_back() const;

  /// Returns false if the run is ending.
  bool ask(Batch& batch);
  /// Takes its own costs from the front of `costs`. Returns whether it has just ended at a new optimum.
  bool tell(std::span<const double>& costs);

  void serialize(Serializer& state);

 private:
  enum class Stage : std::uint8_t { idle, echoing, descending, checking };
  static constexpr std::array<std::string_view, 4> stage_names = {"idle", "echoing", "descending", "checking"};

  void start(Role role, const Launch& launch);
  void draw_echoes(std::size_t entry);
  void follow_best_echo(std::span<const double> costs);
  bool take_probe(std::uint32_t entry, double cost);
  void scout(std::span<const double> costs);
  [[nodiscard]] double cost_seen_by_scout(std::span<const double> x, double cost) const;
  void descend();
  void finish();
  [[nodiscard]] bool is_optimum() const { return archive_.is_optimum(here_, ending_); }
  [[nodiscard]] bool is_taboo(std::span<const double> x) const;
  void test_against_nearest(double spread);
  bool check();
  void stop();

  Context& context_;
  Archive& archive_;
  Batching batching_;

  Stage stage_ = Stage::idle;
  Role role_ = Role::cluster;
  std::optional<LocalDescent> descent_;
  Candidate here_;
  Ending ending_ = Ending::rough;
  std::uint32_t parent_ = 0;    ///< The entry that it left, if any.
  std::vector<double> echoes_;  ///< A row each.

  // The entries that a scout or a hop keeps away from, and their radii: the taboo regions of RS-CMSA-ES.
  std::vector<std::uint32_t> taboo_;
  std::vector<double> radii_;
  double floor_ = 0;      ///< The best cost when a scout set out,
  double repulsion_ = 0;  ///< and the power by which it discounts distance.

  // A hill-valley test, with one probe in each batch.
  std::optional<std::uint32_t> tested_;  ///< The entry that `here_` is being compared with.
  std::uint32_t probes_passed_ = 0;
  std::vector<std::uint32_t> cleared_;  ///< The entries that a finished descent has been told apart from.
  std::vector<double> probe_;
};

}  // namespace blastopt::detail
