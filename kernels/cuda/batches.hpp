// Packs batches into launches. Recipes and their centres go up, and the best of each comes back.
#pragma once

#include "kernels/cpu/swarm.hpp"
#include "kernels/cuda/batch_launches.hpp"

namespace blastopt::detail::cuda {

/// How many numbers a Recipe's `data` has.
inline std::size_t data_size(const Layout& layout, const Group& group) {
  if (group.is_given()) return group.count * layout.dimension;
  if (group.source == Source::agents) return layout.lines_for(layout.lane_of(group.first) + group.count) * layout.pitch;
  return group.centre == nullptr ? 0 : layout.dimension;
}

template <class T>
void write_data(const Layout& layout, const Group& group, T* to) {
  const std::size_t size = data_size(layout, group);
  if (group.source == Source::agents) {
    std::copy_n(static_cast<const CpuSwarm<T>*>(group.swarm)->positions() + layout.line_of(group.first) * layout.pitch,
                size, to);
  } else if (group.is_given()) {
    Layout plain(layout.dimension, /*pack=*/false);
    plain.pitch = layout.dimension;
    rows_to_lines(plain, group.given(layout.dimension), group.first, 0, group.count, to);
  } else {
    std::copy_n(group.centre, size, to);
  }
}

/// Measures probes, and evaluates groups. A group is given as a probe without anchors, whose `distances` get its
/// values unless they are empty.
template <class T>
class Survey {
 public:
  Survey(Outpost<T>& outpost, std::span<const Probe> probes)
      : outpost_(outpost), layout_(outpost.layout), terrain_(outpost.terrain()), probes_(probes) {
    std::size_t lines = 0;
    for (const Probe& probe : probes) lines += layout_.lines_for(probe.group.count);
    const std::size_t most = BatchLaunches<T>::lines_in_a_job(outpost, lines);
    for (std::size_t k = 0; k < probes.size(); ++k) {
      const Group& group = probes[k].group;
      for (std::size_t offset = 0; offset < group.count; offset += pieces_.back().group.count) {
        const std::size_t room = most * layout_.per_line - layout_.lane_of(group.first + offset);
        pieces_.push_back({k, offset, group.slice(offset, smaller(room, group.count - offset))});
      }
    }
  }

  /// Takes a Best for each probe, or none.
  void run(std::span<Best> best) {
    std::ranges::fill(best, Best{});
    outpost_.gpu.in_waves(
        pieces_.size(), [&](std::size_t k, std::size_t first) { return load_of(k, first); },
        [&](std::size_t first, std::size_t end) { send(first, end, best); });
  }

 private:
  /// What one block takes.
  struct Piece {
    std::size_t probe;
    std::size_t offset;
    Group group;
  };

  [[nodiscard]] const Probe& probe_of(std::size_t k) const { return probes_[pieces_[k].probe]; }
  [[nodiscard]] std::size_t anchors_of(std::size_t k) const { return probe_of(k).anchors.size() / layout_.dimension; }
  [[nodiscard]] std::size_t lines_of(std::size_t k) const {
    return layout_.lines_for(layout_.lane_of(pieces_[k].group.first) + pieces_[k].group.count);
  }
  [[nodiscard]] std::size_t values_of(std::size_t k) const {
    return probe_of(k).distances.empty() ? 0 : pieces_[k].group.count;
  }

  /// The pieces of one probe in a wave share its anchors and its centre.
  [[nodiscard]] bool opens_probe(std::size_t k, std::size_t first) const {
    return k == first || pieces_[k].probe != pieces_[k - 1].probe;
  }
  [[nodiscard]] bool has_own_data(std::size_t k, std::size_t first) const {
    return opens_probe(k, first) || pieces_[k].group.centre == nullptr;
  }
  [[nodiscard]] std::size_t numbers_of(std::size_t k, std::size_t first) const {
    return (opens_probe(k, first) ? probe_of(k).anchors.size() : 0) +
           (has_own_data(k, first) ? data_size(layout_, pieces_[k].group) : 0);
  }

  [[nodiscard]] Load load_of(std::size_t k, std::size_t first) const {
    const std::size_t scratch = BatchLaunches<T>::scratch_of_a_job(outpost_);
    return {sizeof(Job<T>) + sizeof(Best) + (numbers_of(k, first) + values_of(k) + scratch) * sizeof(T),
            lines_of(k) * (anchors_of(k) > 0 ? anchors_of(k) * layout_.pitch : outpost_.work_of_a_line())};
  }

  void send(std::size_t first, std::size_t end, std::span<Best> best) {
    std::size_t number_count = 0;
    std::size_t value_count = 0;
    std::size_t lines = 0;
    std::size_t first_fold = 1;
    std::size_t last_fold = 0;
    for (std::size_t k = first; k < end; ++k) {
      number_count += numbers_of(k, first);
      value_count += values_of(k);
      lines = std::max(lines, lines_of(k));
      if (pieces_[k].group.source == Source::shrapnel) first_fold = 0;
      if (outpost_.staged()) last_fold = std::max(last_fold, anchors_of(k) > 0 ? anchors_of(k) : outpost_.folds());
    }
    const std::size_t count = end - first;
    const BatchLaunches<T> launches(outpost_, count, lines, first_fold, last_fold);

    Trip trip(outpost_.gpu);
    const auto jobs = trip.book<Job<T>>(Way::up, count);
    const auto numbers = trip.book<T>(Way::up, number_count);
    const auto bests = trip.book<Best>(Way::down, count);
    const auto values = trip.book<T>(Way::down, value_count);
    const auto scratch = trip.book<T>(Way::neither, launches.scratch_elements());
    trip.board();
    write_jobs(first, trip.here(jobs), trip.here(numbers).data(), trip.there(numbers), trip.there(values));

    launches.send_all({terrain_, trip.there(jobs), trip.there(bests), trip.here(jobs)[0]}, trip.there(scratch),
                      [&](const Grid& grid, const BatchLaunch<T>& launch) { trip.launch(grid, launch); });
    trip.finish();
    read_results(first, trip.here(bests), trip.here(values).data(), best);
  }

  void write_jobs(std::size_t first, std::span<Job<T>> jobs, T* here, const T* there, T* values) const {
    const T* anchors = nullptr;
    const T* data = nullptr;
    const auto take = [&](std::size_t count) {
      here += count;
      return std::exchange(there, there + count);
    };
    for (std::size_t k = first; k < first + jobs.size(); ++k) {
      const Group& group = pieces_[k].group;
      if (opens_probe(k, first)) {
        std::ranges::copy(probe_of(k).anchors, here);
        anchors = take(probe_of(k).anchors.size());
      }
      if (has_own_data(k, first)) {
        write_data(layout_, group, here);
        data = take(data_size(layout_, group));
      }
      Job<T>& job = jobs[k - first] = {{layout_, group, data}, anchors, static_cast<std::uint32_t>(anchors_of(k))};
      if (group.is_given()) job.recipe.source = Source::points;  // An array of the host's is plain rows by now.
      if (values_of(k) > 0) job.recipe.values = std::exchange(values, values + group.count);
    }
  }

  void read_results(std::size_t first, std::span<const Best> found, const T* values, std::span<Best> best) const {
    for (std::size_t k = first; k < first + found.size(); values += values_of(k++)) {
      const Piece& piece = pieces_[k];
      if (!best.empty()) best[piece.probe].offer(piece.offset + found[k - first].index, found[k - first].cost);
      if (values_of(k) > 0) std::copy_n(values, piece.group.count, &probe_of(k).distances[piece.offset]);
    }
  }

  Outpost<T>& outpost_;
  const Layout& layout_;
  const Terrain<T>& terrain_;
  std::span<const Probe> probes_;
  std::vector<Piece> pieces_;
};

/// As Engine::weighted_sum. The device sums each run of points, and the host adds the runs.
template <class T>
void weighted_sum(Outpost<T>& outpost, const Group& group, std::span<const double> weights, std::span<double> sum) {
  const Layout& layout = outpost.layout;
  const Terrain<T>& terrain = outpost.terrain();
  const auto runs_from = [&](std::size_t first, std::size_t end) {
    return group.slice(first * weighted_run, smaller(end * weighted_run, group.count) - first * weighted_run);
  };
  const auto load_of = [&](std::size_t run, std::size_t /*first*/) -> Load {
    return {(layout.dimension + weighted_run + data_size(layout, runs_from(run, run + 1))) * sizeof(double),
            weighted_run * layout.dimension};
  };
  std::ranges::fill(sum, 0);
  outpost.gpu.in_waves(divide_up(group.count, weighted_run), load_of, [&](std::size_t first, std::size_t end) {
    const Group part = runs_from(first, end);
    const std::size_t teams = (end - first) * divide_up(layout.length, window_size);
    Grid grid = outpost.grid_for(1, teams, sizeof(Desk<T>));
    grid.blocks.x = static_cast<unsigned>(divide_up(teams, grid.teams));
    Trip trip(outpost.gpu);
    const auto data = trip.book<T>(Way::up, data_size(layout, part));
    const auto masses = trip.book<double>(Way::up, part.count);
    const auto sums = trip.book<double>(Way::down, (end - first) * layout.dimension);
    trip.board();
    write_data(layout, part, trip.here(data).data());
    trip.launch(grid, WeightedSumLaunch<T>{terrain,
                                           {layout, part, trip.there(data)},
                                           trip.load(masses, weights.subspan(first * weighted_run, part.count)),
                                           trip.there(sums)});
    trip.finish();
    for (std::span<const double> rows = trip.here(sums); !rows.empty(); rows = rows.subspan(sum.size()))
      std::transform(sum.begin(), sum.end(), rows.begin(), sum.begin(), std::plus{});
  });
}

}  // namespace blastopt::detail::cuda
