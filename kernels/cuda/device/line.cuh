// One line of a recipe, as its team sees it. No point is stored: a window of the line is in shared memory, and is made
// again wherever else it is wanted. All the lanes of a team must make the same calls.
#pragma once

#include "kernels/cuda/device/folding.cuh"
#include "kernels/cuda/device/generation.cuh"

namespace blastopt::detail::cuda {

/// The block of its line that a team folds in a Stage that folds blocks; otherwise 0.
template <class Form, class T>
BLASTOPT_DEVICE std::uint32_t own_block(const Stage<T>& stage) {
  return !Form::is_narrow && stage.folds_blocks() ? blockIdx.y * teams() + team() : 0;
}

/// Of this job: the totals of block k, or from the number of blocks on, those of a fold.
template <class Folding, class T>
BLASTOPT_DEVICE Terms<Scalar<T>, Folding::folds>& staged_totals(const Stage<T>& stage, std::uint32_t k) {
  T* totals = stage.sums + std::size_t{blockIdx.x} * stage.stride + k * most_totals;
  return *reinterpret_cast<Terms<Scalar<T>, Folding::folds>*>(totals);
}

/// The total of a fold whose blocks an earlier launch has folded.
template <class Folding, class T>
BLASTOPT_CALLED Terms<Scalar<T>, Folding::folds> recall(const Terrain<T>& terrain, std::uint32_t fold) {
  const auto entry = [&](std::uint32_t k) -> auto& { return staged_totals<Folding>(terrain.stage, k); };
  const std::uint32_t blocks = terrain.layout.blocks;
  if (fold < terrain.stage.fold) return entry(blocks + fold);
  auto total = entry(0);
#pragma unroll 4
  for (std::uint32_t k = 1; k < blocks; ++k) total = Folding::join(total, entry(k));
  if (lane() == 0) entry(blocks + fold) = total;
  return total;
}

template <class T, class Form>
class Line {
 public:
  using V = Scalar<T>;

  /// Of the recipe on the block's desk, counting from its first. `room` is the team's shared memory.
  BLASTOPT_DEVICE Line(std::uint32_t line, T* room)
      : window_{room, recipe().first_line + line,
                own_block<Form>(terrain().stage) * static_cast<std::uint32_t>(block)} {}

  BLASTOPT_DEVICE static const Terrain<T>& terrain() { return shared_memory<Desk<T>>().terrain; }
  BLASTOPT_DEVICE static const Recipe<T>& recipe() { return shared_memory<Desk<T>>().recipe; }

  /// Makes the first window. Like `fold`, it returns false if this launch can go no further.
  BLASTOPT_DEVICE bool make() {
    if constexpr (Form::is_narrow) {
      generate<Form>(terrain(), recipe(), window_);
      sync_team();
    } else {
      remake(terrain(), recipe(), window_, overshoot_);
    }
    if (recipe().source != Source::shrapnel) {
      ++folds_;
      return true;
    }
    Terms<V> overshoot;
    const auto terms_at = [&](std::uint32_t first) -> Terms<V> {
      return {box_of<Form>(terrain()).template range<V>(first + lane()).overshoot(element_from(first))};
    };
    if (!fold<Folds<Largest>>(terrain().layout.dimension, terms_at, overshoot)) return false;
    overshoot_ = overshoot.part[0].raw;
    if (overshoot_ > 0) pull_back(terrain(), recipe(), window_, overshoot_);
    sync_team();
    return true;
  }

  /// From now on it shows the line as the base function sees it, but for the shift.
  BLASTOPT_DEVICE void rotate() {
    if (terrain().rotation == nullptr) return;
    window_.elements += terrain().window;
    window_.begin = own_block<Form>(terrain().stage) * block;
    rotated_ = true;
    remake_rotated(terrain(), recipe(), window_, overshoot_);
  }

  /// Puts a strip from `first` on in the window. If `first` is a multiple of a strip, the next is there too.
  BLASTOPT_DEVICE const Window<T>& reach(std::uint32_t first) {
    if (!Form::is_narrow && first - window_.begin >= window_size) {
      window_.begin = first / strip * strip;
      if (rotated_) {
        remake_rotated(terrain(), recipe(), window_, overshoot_);
      } else {
        remake(terrain(), recipe(), window_, overshoot_);
      }
    }
    return window_;
  }

  /// This lane's element of those from `first` on. Past the end of the line it is rubbish.
  BLASTOPT_DEVICE V element_from(std::uint32_t first) { return reach(first)[first + lane()]; }

  /// One coordinate of this lane's point, less the shift.
  BLASTOPT_DEVICE V coordinate(std::size_t d) {
    const auto at = static_cast<std::uint32_t>(d * terrain().layout.per_line);
    return V(reach(at)[at + terrain().layout.lane_of(lane())]) - terrain().shift[at];
  }

  /// Gives each lane its point's total over the first `coordinates`, in the order of kernels/fold.hpp. It takes
  /// `terms_at` as `fold_block` does.
  template <class Folding, class TermsAt>
  BLASTOPT_DEVICE bool fold(std::size_t coordinates, const TermsAt& terms_at, Terms<V, Folding::folds>& total) {
    static_assert(Folding::folds <= most_totals);
    const Layout& layout = terrain().layout;
    const Stage<T>& stage = terrain().stage;
    const bool staged = !Form::is_narrow && stage.sums != nullptr;
    const std::uint32_t number = folds_++;
    std::uint32_t first = 0;
    auto end = static_cast<std::uint32_t>(Form::packed(layout) ? coordinates * strip : coordinates);
    if (staged) {
      if (number > stage.fold) return false;
      if (number < stage.fold || stage.joins) {
        total = recall<Folding>(terrain(), number);
        return true;
      }
      first = own_block<Form>(stage) * block;
      end = ::min(end, first + static_cast<std::uint32_t>(block));
    }
    total = fold_blocks<Folding, T, Form>(layout, first, end, terms_at);
    if (staged && lane() == 0) staged_totals<Folding>(stage, first / block) = total;
    return !staged;
  }

  [[nodiscard]] BLASTOPT_DEVICE const Window<T>& window() const { return window_; }
  [[nodiscard]] BLASTOPT_DEVICE T overshoot() const { return overshoot_; }

 private:
  Window<T> window_;
  T overshoot_ = 0;
  std::uint32_t folds_ = 0;
  bool rotated_ = false;
};

}  // namespace blastopt::detail::cuda
