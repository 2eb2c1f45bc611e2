// The launches of the kernel for batches, which are several for points of several blocks.
#pragma once

#include "kernels/cuda/outpost.hpp"

namespace blastopt::detail::cuda {

template <class T>
class BatchLaunches {
 public:
  /// Each job has at most so many lines. The folds are those of Stage, and matter only for points of several blocks.
  BatchLaunches(Outpost<T>& outpost, std::size_t jobs, std::size_t lines, std::size_t first_fold, std::size_t last_fold)
      : by_lines_(outpost.grid_for(jobs, lines, sizeof(Desk<T>))),
        by_blocks_(outpost.grid_for(jobs, outpost.layout.blocks, sizeof(Desk<T>))),
        first_fold_(first_fold),
        last_fold_(last_fold),
        stride_(outpost.staged() ? (outpost.layout.blocks + last_fold + 1) * most_totals : 0),
        sums_(jobs * stride_) {
    by_blocks_.blocks.y = static_cast<unsigned>(divide_up(outpost.layout.blocks, by_blocks_.teams));
    const Grid& evaluating = outpost.staged() && last_fold > 0 ? by_blocks_ : by_lines_;
    spare_ = evaluating.all_threads() * outpost.terrain().spare_count;
  }

  /// The lines that a job should take of so many in all. Some thousands of blocks fill any GPU.
  static std::size_t lines_in_a_job(const Outpost<T>& outpost, std::size_t lines) {
    constexpr std::size_t enough_blocks = 4096;
    return outpost.staged() ? 1 : most_teams * divide_up(lines + 1, most_teams * enough_blocks);
  }

  /// No job needs more scratch elements than this.
  static std::size_t scratch_of_a_job(Outpost<T>& outpost) {
    const std::size_t blocks = outpost.layout.blocks;
    const std::size_t threads = most_threads + (outpost.folds() > 0 ? blocks * strip : 0);
    return blocks * most_totals + threads * outpost.terrain().spare_count;
  }

  [[nodiscard]] std::size_t scratch_elements() const { return sums_ + spare_; }

  /// Calls send(grid, launch) for each.
  template <class Send>
  void send_all(BatchLaunch<T> launch, T* scratch, const Send& send) const {
    Stage<T>& stage = launch.terrain.stage;
    const bool staged = stride_ > 0;
    launch.terrain.spare_slots = scratch + sums_;
    if (staged) stage = {scratch, static_cast<std::uint32_t>(stride_), 0, true};
    if (!staged || first_fold_ > last_fold_) send(by_lines_, launch);
    for (stage.fold = first_fold_; staged && stage.fold <= last_fold_; ++stage.fold) {
      stage.joins = false;
      send(by_blocks_, launch);
      stage.joins = true;
      send(by_lines_, launch);
    }
  }

 private:
  Grid by_lines_;
  Grid by_blocks_;
  std::size_t first_fold_;
  std::size_t last_fold_;
  std::size_t stride_;
  std::size_t sums_;
  std::size_t spare_ = 0;
};

}  // namespace blastopt::detail::cuda
