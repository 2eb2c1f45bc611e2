// What the host tells the kernels. Each kernel takes one of the structs whose names end in Launch, and every pointer in
// them is the device's.
#pragma once

#include "functions/bytecode.hpp"
#include "functions/pipeline.hpp"
#include "kernels/gravity.hpp"
#include "kernels/group.hpp"
#include "kernels/split.hpp"

namespace blastopt::detail::cuda {

/// Defined beside the kernel.
template <class Launch>
const void* kernel_of();

BLASTOPT_INLINE std::size_t aligned(std::size_t bytes) { return divide_up(bytes, 16) * 16; }

// A team takes one line at a time. It has a lane for each of the 16 stripes of kernels/fold.hpp, or if it is narrow for
// two of them.
inline constexpr std::size_t narrow_team = strip / 2;
inline constexpr std::size_t warp_size = 32;
inline constexpr std::size_t most_threads = 128;
inline constexpr std::size_t most_teams = most_threads / narrow_team;

/// With a stripe to a lane, a short point leaves each lane too little to repay its overhead and its shuffles.
inline std::size_t lanes_for(const Layout& layout) { return layout.packed || layout.pitch > 128 ? strip : narrow_team; }

/// Every GPU gives a block this much without being asked.
inline constexpr std::size_t most_shared_bytes = 48 * 1024;

/// A team holds so many elements of its line in shared memory, and one more strip for their neighbours. Every packed
/// line fits.
inline constexpr std::size_t window_size = 256;

/// The most totals that a fold keeps.
inline constexpr std::size_t most_totals = 2;

template <class T>
struct Formula {
  const Instruction* code = nullptr;
  const T* constants = nullptr;
  std::uint32_t length = 0;
  std::uint32_t slots = 0;
  std::uint32_t result = 0;

  /// What each thread needs in global memory, if its slots are too many for its stack.
  [[nodiscard]] BLASTOPT_INLINE std::size_t spare_slots() const { return slots > most_temporaries ? slots : 0; }
};

/// A line of several blocks is shared among teams, a block to each, and so needs two launches for each fold: one folds
/// the blocks, and one joins them. Points are made again in each. Fold 0 is the overshoot of shrapnel.
template <class T>
struct Stage {
  T* sums = nullptr;  ///< Null if teams take whole lines. Each job has its blocks' totals, and then its folds'.
  std::uint32_t stride = 0;
  std::uint32_t fold = 0;
  bool joins = false;

  /// Whether a team folds one block, and so never comes to a value.
  [[nodiscard]] BLASTOPT_INLINE bool folds_blocks() const { return sums != nullptr && !joins; }
};

/// A landscape on the device, and the scratch memory of one launch on it.
template <class T>
struct Terrain {
  Layout layout;
  Box<T> box{};
  Box<double> stated_box{};  ///< In f32 only, and one number for each variable even if lines are packed.
  Series<T> to_unit_box{};
  Series<T> shift{};
  Series<T> origin{};
  const T* rotation = nullptr;
  T scale = 1;
  T offset = 0;
  bool maximize = false;
  std::int32_t base_function = -1;  ///< Otherwise there is a formula or a pipeline.
  Formula<T> formula{};
  PipelineView<T> pipeline{};
  std::uint32_t window = 0;       ///< Elements of shared memory for one window,
  std::uint32_t team_room = 0;    ///< and for a team. A rotation needs a second window, and a pipeline its slots.
  std::uint32_t spare_count = 0;  ///< Slots in global memory for each thread, where there are too many to keep nearer.

  T* spare_slots = nullptr;
  Stage<T> stage{};
  // For a recipe whose source is an array.
  StridedPoints given_points{};
  StridedValues given_values{};
};

/// A group, or a part of one.
template <class T>
struct Recipe {
  Source source;
  Noise noise;
  T scale;
  std::uint32_t levels;
  std::uint64_t first_line;
  std::uint32_t skipped;  ///< Points in that line before the wanted ones.
  std::uint32_t count;
  std::uint32_t lines;
  /// A centre, a row for each wanted point, or agents' lines from the first on.
  const T* data;
  T* values = nullptr;  ///< Of the wanted points, if they are wanted.
  /// Where its variates begin. Most recipes need no other page, and so no call of Philox from a team.
  std::uint64_t page_number;
  RandomPage page;

  BLASTOPT_INLINE Recipe(const Layout& layout, const Group& group, const T* numbers)
      : source(group.source),
        noise(group.noise()),
        scale(static_cast<T>(group.scale)),
        levels(static_cast<std::uint32_t>(group.levels)),
        first_line(layout.line_of(group.first)),
        skipped(static_cast<std::uint32_t>(layout.lane_of(group.first))),
        count(static_cast<std::uint32_t>(group.count)),
        lines(static_cast<std::uint32_t>(layout.lines_for(skipped + group.count))),
        data(numbers),
        page_number(first_line * layout.pitch / page_size),
        page(group.key, noise.stream, page_number) {}
};

/// One block's share of a batch.
template <class T>
struct Job {
  Recipe<T> recipe;
  const T* anchors = nullptr;  ///< If there are any, a point's value is its squared distance to the nearest.
  std::uint32_t anchor_count = 0;
};

/// What a block that makes points keeps at the start of its shared memory. As the place is fixed, no function needs a
/// register to find it. Its teams' windows follow.
template <class T>
struct alignas(16) Desk {
  Terrain<T> terrain;
  Recipe<T> recipe;
  Best bests[most_teams];
};

template <class T>
struct BatchLaunch {
  Terrain<T> terrain;
  const Job<T>* jobs;
  Best* bests;
  // Without those two, nothing need be copied: the blocks divide one job among them.
  Job<T> whole;
  std::size_t lines_each = 0;
};

/// A team takes one window of one run of `weighted_run` points.
template <class T>
struct WeightedSumLaunch {
  Terrain<T> terrain;
  Recipe<T> recipe;
  const double* weights;
  double* sums;  ///< A row for each run.
};

/// A swarm's move, or its part for some lines.
template <class T>
struct Field {
  T* positions;
  T* velocities;
  T* accelerations;
  T* strengths;               ///< For each of those lines and each rank, one for each agent in the line.
  const T* masses;            ///< In the order of the ranking,
  const std::size_t* ranked;  ///< as is where each agent starts.
  const Niche* niche_of;
  std::size_t agents;
  std::size_t ranks;
  std::size_t first_line;
  std::size_t lines;
  Key key;
  T gravity;
  Repair repair;
};

template <class T>
struct MoveLaunch {
  Layout layout;
  Box<T> box;
  Field<T> field;
};

// The three steps of a move.
template <class T>
struct StrengthsLaunch : MoveLaunch<T> {};
template <class T>
struct AttractLaunch : MoveLaunch<T> {};
template <class T>
struct AdvanceLaunch : MoveLaunch<T> {};

struct SplitFamily {
  std::size_t groups;
  std::size_t size;
  const std::uint32_t* variables;  ///< Null where Family's are empty.
  const double* parameters;
  Formula<double> term;
};

/// One run's passes.
struct SplitJob {
  Throw passes[most_passes_in_a_batch];
  std::size_t count;
  double* x;
  double* costs;
  double* totals;  ///< Of each parcel.
};

/// A block takes one parcel of one job.
struct SplitLaunch {
  Box<double> box;
  Series<double> shift;
  std::int32_t base_function;
  double sign;
  const SplitFamily* families;
  const Parcel* parcels;
  const SplitJob* jobs;
  double* spare_slots;
  std::size_t spare_stride;
};

}  // namespace blastopt::detail::cuda
