// Turns recipes into lines on the CPU.
#pragma once

#include <atomic>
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
    if (lines_.size() < layout_.room_for(job.lines)) lines_.resize(layout_.room_for(job.lines));
    switch (group.source) {
      case Source::points:
        rows_to_lines(layout_, group.rows + (group.first + job.offset) * layout_.dimension, job.skipped, job.count,
                      lines_.data());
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
  void scatter(const Job& job, bool shared) {
    machine_.for_patches(job.lines, shared, [&](std::size_t line, const Patch& patch) {
      NoiseRoom room;
      const float* shares =
          machine_.variates(job.group->noise(), (job.first_line + line) * layout_.length, patch, room);
      machine_.kernels.scatter(layout_, machine_.box(), patch, shares, &lines_[line * layout_.pitch]);
    });
  }

  void load_centre(const Group& group) {
    if (centre_of_ == &group) return;
    centre_.resize(layout_.room_for(1));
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
    if (strayed_.size() < job.lines) strayed_.resize(job.lines);
    machine_.for_patches(job.lines, shared, [&](std::size_t line, const Patch& patch) { step(job, line, patch); });
    for (std::size_t line = 0; line < job.lines; ++line) {
      if (std::exchange(strayed_[line], 0) == 0) continue;
      NoiseRoom room;
      const float* shares = machine_.kernels.noise(
          {group.key, Stream::repair}, (job.first_line + line) * layout_.per_line, layout_.per_line, room.variates);
      machine_.kernels.pull_back(layout_, machine_.box(), centre_.data(), shares, &lines_[line * layout_.pitch]);
    }
  }

  /// A bang is repaired at once. Shrapnel is only marked, because its repair needs the whole point.
  void step(const Job& job, std::size_t line, const Patch& patch) {
    const Group& group = *job.group;
    const std::uint64_t element = (job.first_line + line) * layout_.length;
    T* lines = &lines_[line * layout_.pitch];
    NoiseRoom room;
    bool strayed[patch_size / strip];
    machine_.kernels.step(layout_, machine_.box(), patch, machine_.variates(group.noise(), element, patch, room),
                          centre_.data(), static_cast<T>(group.scale), lines, strayed);
    if (group.source == Source::shrapnel) {
      for (std::size_t k = 0; k < patch.lines; ++k) {
        if (strayed[k]) std::atomic_ref(strayed_[line + k]).store(1, std::memory_order_relaxed);
      }
    } else if (std::find(strayed, strayed + patch.lines, true) != strayed + patch.lines) {
      const float* shares = machine_.variates({group.key, Stream::repair}, element, patch, room);
      machine_.kernels.redraw(layout_, machine_.box(), patch, shares, lines);
    }
  }

  Machine<T>& machine_;
  const Layout& layout_;
  Buffer<T> lines_;
  Buffer<T> centre_;
  const Group* centre_of_ = nullptr;
  std::vector<int> strayed_;
};

}  // namespace blastopt::detail
