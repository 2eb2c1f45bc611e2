// Turns recipes into lines on the CPU.
#pragma once

#include <atomic>
#include <bit>
#include <utility>

#include "kernels/cpu/machine.hpp"
#include "kernels/cpu/swarm.hpp"

namespace blastopt::detail {

/// Some lines of a group, and the points in them that the group wants.
struct Job {
  const Group* group;
  std::size_t first_line;
  std::size_t lines;
  std::size_t skipped;  ///< Points in the first line before the wanted ones.
  std::size_t count;
  std::size_t offset;  ///< Of the first wanted point within the group.
};

/// One for each thread.
template <class T>
class Generator {
 public:
  explicit Generator(Machine<T>& machine) : machine_(machine), layout_(machine.layout) {}

  /// Call before each batch: a group at the address of an old one may have another centre.
  void forget() { centre_of_ = nullptr; }

  /// The lines stay valid until the next call. `shared` spreads the work over the threads.
  const T* make(const Job& job, bool shared) {
    const Group& group = *job.group;
    if (group.source == Source::agents) {
      return static_cast<const CpuSwarm<T>*>(group.swarm)->positions() + job.first_line * layout_.pitch;
    }
    with_room(lines_, layout_.room_for(job.lines));
    switch (group.source) {
      case Source::points:
      case Source::array:
        copy_rows(job);
        break;
      case Source::uniform:
        scatter(job, shared);
        break;
      case Source::scan:
        scan(job);
        break;
      default:
        explode(job, shared);
    }
    return lines_.data();
  }

 private:
  [[nodiscard]] std::uint64_t element_of(const Job& job, std::size_t line) const {
    return (job.first_line + line) * layout_.pitch;
  }

  void copy_rows(const Job& job) {
    const StridedPoints rows = job.group->given(layout_.dimension);
    const std::size_t first = job.group->first + job.offset;
    if (!layout_.packed || job.skipped > 0 || !rows.has_plain_rows_of<T>())
      return rows_to_lines(layout_, rows, first, job.skipped, job.count, lines_.data());
    static constexpr T no_shift[2 * strip] = {};
    for (std::size_t line = 0, done = 0; line < job.lines; ++line, done += strip) {
      const Tile<T> tile{rows.at<T>(first + done), static_cast<std::size_t>(rows.row_step), job.count - done};
      machine_.kernels.rows_to_lanes(tile, layout_.dimension, Series<T>::repeated(no_shift), strip,
                                     &lines_[line * layout_.pitch]);
    }
  }

  void scatter(const Job& job, bool shared) {
    machine_.for_patches(job.lines, shared, [&](std::size_t line, const Patch& patch) {
      machine_.kernels.scatter(layout_, machine_.box(), patch, job.group->key, element_of(job, line),
                               &lines_[line * layout_.pitch]);
    });
  }

  void load_centre(const Group& group) {
    if (centre_of_ == &group) return;
    centre_.resize(layout_.room_for(1), static_cast<T>(not_a_number));
    spread(layout_, group.centre, centre_.data());
    centre_of_ = &group;
  }

  void scan(const Job& job) {
    const Group& group = *job.group;
    load_centre(group);
    for (std::size_t line = 0; line < job.lines; ++line) {
      std::copy_n(centre_.data(), layout_.pitch, &lines_[line * layout_.pitch]);
    }
    for (std::size_t k = 0; k < job.count; ++k) {
      const std::size_t point = group.first + job.offset + k;
      const std::size_t at = point / group.levels * layout_.per_line;
      lines_[layout_.start_of(job.skipped + k) + at] =
          machine_.box().template range<Scalar<T>>(at).grid(point % group.levels, group.levels).raw;
    }
  }

  void explode(const Job& job, bool shared) {
    const Group& group = *job.group;
    load_centre(group);
    with_room(strayed_, job.lines);
    machine_.for_patches(job.lines, shared, [&](std::size_t line, const Patch& patch) {
      const std::uint64_t strayed =
          machine_.kernels.explode(layout_, machine_.box(), patch, group.noise(), element_of(job, line), centre_.data(),
                                   static_cast<T>(group.scale), &lines_[line * layout_.pitch]);
      // Only the blocks of one long line meet here, and they all have the same to say.
      if (strayed != 0) std::atomic_ref(strayed_[line]).store(strayed, std::memory_order_relaxed);
    });
    pull_back(job);
  }

  void pull_back(const Job& job) {
    const float* shares = nullptr;
    for (std::size_t first = 0; first < job.lines; first += machine_.lines_per_patch()) {
      for (std::uint64_t& strayed = strayed_[first]; strayed != 0; strayed &= strayed - 1) {
        if (shares == nullptr) {
          const std::size_t points = job.lines * layout_.per_line;
          shares = machine_.instruction_set.noise({job.group->key, Stream::repair}, job.first_line * layout_.per_line,
                                                  points, with_room(shares_, points + 2 * noise_run));
        }
        const std::size_t line = first + std::countr_zero(strayed);
        machine_.kernels.pull_back(layout_, machine_.box(), centre_.data(), shares + line * layout_.per_line,
                                   &lines_[line * layout_.pitch]);
      }
    }
  }

  Machine<T>& machine_;
  const Layout& layout_;
  Buffer<T> lines_;
  Buffer<T> centre_;
  const Group* centre_of_ = nullptr;
  std::vector<std::uint64_t> strayed_;  ///< For the first line of each patch, a bit for each of its lines.
  Buffer<float> shares_;
};

}  // namespace blastopt::detail
