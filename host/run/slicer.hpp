// Cuts a batch into slices, so that a run can stop or be watched in the middle of a vast one.
#pragma once

#include "host/algorithms/batch.hpp"

namespace blastopt::detail {

class Slicer {
 public:
  /// Drops the last batch, and returns an empty one to fill.
  Batch& begin_batch() {
    batch_.groups.clear();
    batch_.wants_every_cost = batch_.preliminary = batch_.afresh = false;
    group_ = offset_ = 0;
    return batch_;
  }

  /// Makes a slice of up to `room` of the batch's next points.
  void cut(std::uint64_t room) {
    while (room > 0 && !exhausted()) {
      const Group& group = batch_.groups[group_];
      const std::size_t count = std::min<std::uint64_t>(room, group.count - offset_);
      if (count > 0) slice_.push_back(group.slice(offset_, count));
      room -= count;
      offset_ += count;
      if (offset_ < group.count) break;
      ++group_;
      offset_ = 0;
    }
  }

  void drop_slice() { slice_.clear(); }

  [[nodiscard]] const Batch& batch() const { return batch_; }
  [[nodiscard]] std::span<const Group> slice() const { return slice_; }
  /// Whether all of the batch has been cut.
  [[nodiscard]] bool exhausted() const { return group_ == batch_.groups.size(); }

 private:
  Batch batch_;
  std::size_t group_ = 0;   ///< The first group that is not yet wholly cut,
  std::size_t offset_ = 0;  ///< and how much of it is.
  std::vector<Group> slice_;
};

}  // namespace blastopt::detail
