// Folds on the device, in the order of kernels/fold.hpp: a thread for each stripe of each block of each line.
#pragma once

#include "kernels/cuda/runtime.cuh"
#include "kernels/fold.hpp"

namespace blastopt::detail::BLASTOPT_DEVICE {

/// `Stripe` maps a line and the first element of a stripe to that stripe's totals.
template <class Folding, class T, class Stripe>
struct FoldStripes {
  std::size_t blocks;
  Stripe stripe;
  T* stripes;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const std::size_t piece = thread / strip;
    store_terms(stripe(piece / blocks, piece % blocks * block + thread % strip),
                stripes + piece * Folding::folds * strip + thread % strip);
  }
};

/// Leaves each block's total in its first stripe.
template <class Folding, class T>
struct JoinStripes {
  T* stripes;

  BLASTOPT_INLINE void operator()(std::size_t piece) const {
    T* own = stripes + piece * Folding::folds * strip;
    store_terms(join_stripes<Folding>(own), own);
  }
};

template <class Folding, class T>
struct JoinBlocks {
  std::size_t blocks;
  const T* stripes;
  T* totals;

  BLASTOPT_INLINE void operator()(std::size_t point) const {
    constexpr std::size_t size = Folding::folds * strip;
    const T* from = stripes + point * blocks * size;
    auto total = load_terms<Scalar<T>, Folding::folds>(from);
    for (std::size_t b = 1; b < blocks; ++b) {
      total = Folding::join(total, load_terms<Scalar<T>, Folding::folds>(from + b * size));
    }
    store_terms(total, totals + point / strip * size + point % strip);
  }
};

template <class T>
class Folder {
 public:
  Folder(Queue& queue, const Layout& layout) : queue_(queue), layout_(layout) {}

  /// The elements that it needs for each line and fold.
  [[nodiscard]] std::size_t room_per_line() const { return layout_.blocks * strip + 1; }

  /// Returns the totals as `value_of` takes them; of a single fold, simply point after point. They stay valid until
  /// the next call.
  template <class Folding, class Stripe>
  T* fold(std::size_t lines, const Stripe& stripe) {
    const std::size_t pieces = lines * layout_.blocks;
    T* stripes = stripes_.at_least(pieces * Folding::folds * strip);
    queue_.launch(pieces * strip, FoldStripes<Folding, T, Stripe>{layout_.blocks, stripe, stripes});
    if (layout_.packed) return stripes;
    T* totals = totals_.at_least((lines + strip) * Folding::folds);
    queue_.launch(pieces, JoinStripes<Folding, T>{stripes});
    queue_.launch(lines, JoinBlocks<Folding, T>{layout_.blocks, stripes, totals});
    return totals;
  }

 private:
  Queue& queue_;
  const Layout& layout_;
  DeviceBuffer<T> stripes_;
  DeviceBuffer<T> totals_;
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
