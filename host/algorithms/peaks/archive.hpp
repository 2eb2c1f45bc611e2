// The archive of a search for peaks: where its descents have ended, and how often each place has been tried again.
#pragma once

#include <array>

#include "host/algorithms/context.hpp"
#include "host/algorithms/point_index.hpp"

namespace blastopt::detail {

/// Points closer than this, with the box scaled to [-1, 1], are the same without a test.
inline constexpr double least_separation = 1e-6;

/// In order of how well the minimum is known.
enum class Ending : std::uint8_t {
  scouted,  ///< A place to look, and seldom a minimum.
  rough,    ///< Near a minimum; given up as too poor, or as going nowhere.
  settled,  ///< Near enough to a minimum to be listed.
  sharp     ///< Settled, and since taken as near as rounding allows, or on its way there.
};

inline constexpr std::array<std::string_view, 4> ending_names = {"scouted", "rough", "settled", "sharp"};

class Archive {
 public:
  explicit Archive(Context& context) : context_(context), index_(context.box) {}

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] const Candidate& operator[](std::size_t entry) const { return points_[entry]; }
  [[nodiscard]] Ending ending(std::size_t entry) const { return endings_[entry]; }
  [[nodiscard]] std::uint32_t tries(std::size_t entry) const { return tries_[entry]; }

  /// Whether it is a minimum that the user wants.
  [[nodiscard]] bool is_optimum(const Candidate& point, Ending ending) const;
  [[nodiscard]] bool is_optimum(std::size_t entry) const { return is_optimum(points_[entry], endings_[entry]); }
  /// Whether another descent into its basin would be wasted.
  [[nodiscard]] bool closes_basin(std::size_t entry) const;

  template <class Filter>
  [[nodiscard]] std::vector<Candidate> points(const Filter& filter) const {
    std::vector<Candidate> chosen;
    for (std::size_t entry = 0; entry < size(); ++entry) {
      if (filter(entry)) chosen.push_back(points_[entry]);
    }
    return chosen;
  }
  [[nodiscard]] std::vector<Candidate> optima() const;

  /// Up to `count` of the entries within `reach` that pass, nearest first.
  [[nodiscard]] std::vector<std::uint32_t> nearest(std::span<const double> x, std::size_t count,
                                                   const PointIndex::Filter& filter, double reach = infinity) const;
  [[nodiscard]] std::vector<std::uint32_t> nearest_optima(std::span<const double> x, std::size_t count) const;
  /// Wanted or not.
  [[nodiscard]] std::vector<std::uint32_t> nearest_minima(std::span<const double> x, std::size_t count) const;

  /// The entry, other than an optimum, that is lowest for its distance from the optima and from `taken`, and least
  /// tried.
  [[nodiscard]] std::optional<std::size_t> most_promising(std::vector<Candidate> taken);

  /// Whether they are so close that a hop would not tell them apart.
  [[nodiscard]] bool are_close(const Candidate& a, const Candidate& b) const;

  /// A full archive drops its worst entry.
  void add(Candidate point, Ending ending, std::uint32_t tries);
  /// For a point in the basin of an entry: the better of the two stays.
  void merge(std::size_t entry, Candidate point, Ending ending);
  /// Counts tries against an entry, and against those close to it.
  void note_tries(std::size_t entry, std::uint32_t more);

  /// For an entry that has turned out to be no minimum.
  void demote(std::size_t entry) { endings_[entry] = Ending::scouted; }
  void mark_sharp(std::size_t entry) { endings_[entry] = Ending::sharp; }
  /// Puts an entry behind one that has done better.
  void retire(std::size_t entry);

  void serialize(Serializer& state);

 private:
  [[nodiscard]] bool is_the_best(const Candidate& point) const;
  [[nodiscard]] double close_reach() const;
  [[nodiscard]] double penalty_for(std::uint32_t tries);
  void replace(std::size_t entry, Candidate point);

  Context& context_;
  std::vector<Candidate> points_;
  std::vector<Ending> endings_;
  std::vector<std::uint32_t> tries_;  ///< How many hops from each have failed to do better.

  // These only save time.
  PointIndex index_;
  std::vector<std::uint32_t> optimum_nearby_;  ///< For each entry, the nearest when that was last looked up.
  std::vector<double> penalties_;              ///< For each number of tries.
};

}  // namespace blastopt::detail
