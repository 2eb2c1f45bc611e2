// A team's sums and products, in the order that every back end keeps.
#pragma once

#include "kernels/cuda/device/team.cuh"
#include "kernels/fold.hpp"

namespace blastopt::detail::cuda {

/// Folds the elements of a line from `first` to `end`, at least one and all in one block, in the order of
/// kernels/fold.hpp. Each lane gets its own point's total. terms_at(first) gives a lane's terms for its element of
/// those from `first` on, which the whole team asks for at once, even where some lanes are past the end.
template <class Folding, class T, class Form, class TermsAt>
BLASTOPT_DEVICE auto fold_block(bool packed, std::uint32_t first, std::uint32_t end, const TermsAt& terms_at) {
  using Totals = Terms<Scalar<T>, Folding::folds>;
  const auto add = [&](Totals& total, std::uint32_t from) {
    const Totals terms = terms_at(from);
    if (from + lane() < end) total = Folding::join(total, terms);
  };
  Totals own = Folding::template identity<Scalar<T>>();
  Totals second = own;  // A lane of a narrow team has two stripes.
#pragma unroll 1
  do {
    add(own, first);
    if constexpr (Form::is_narrow) add(second, first + narrow_team);
  } while ((first += strip) < end);
  if (packed) return own;
  const unsigned mask = team_mask();
  const auto across = [&](int distance) {
    Totals other;
#pragma unroll
    for (std::size_t k = 0; k < Folding::folds; ++k) other.part[k] = __shfl_xor_sync(mask, own.part[k].raw, distance);
    return other;
  };
  // No join minds which of two comes first, so every lane gets the same.
  own = Folding::join(own, Form::is_narrow ? second : across(8));
#pragma unroll
  for (int distance = 4; distance > 0; distance /= 2) own = Folding::join(own, across(distance));
  return own;
}

/// The same for any number of blocks, from the start of one.
template <class Folding, class T, class Form, class TermsAt>
BLASTOPT_DEVICE auto fold_blocks(const Layout& layout, std::uint32_t first, std::uint32_t end,
                                 const TermsAt& terms_at) {
  if constexpr (Form::is_narrow) {
    return first < end ? fold_block<Folding, T, Form>(false, first, end, terms_at)
                       : Folding::template identity<Scalar<T>>();
  } else {
    auto total = Folding::template identity<Scalar<T>>();
#pragma unroll 1
    for (; first < end; first += block) {
      const std::uint32_t block_end = ::min(end, first + static_cast<std::uint32_t>(block));
      total = Folding::join(total, fold_block<Folding, T, Form>(layout.packed, first, block_end, terms_at));
    }
    return total;
  }
}

}  // namespace blastopt::detail::cuda
