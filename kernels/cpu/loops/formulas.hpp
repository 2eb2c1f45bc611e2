// The instructions of bytecode, each over many elements.
#pragma once

#include "kernels/cpu/loops/lanes.hpp"

namespace blastopt::detail {

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void apply(Op op, const Dressing& dressing, const Series<T>* inputs, std::size_t count, T* out) {
  const Series<T> a = inputs[0];
  const Series<T> b = inputs[1];
  const Series<T> c = inputs[2];
  const V inner = dressing.inner;
  const V outer = dressing.outer;
  const V offset = dressing.offset;
  with_arithmetic<V>(op, [=](auto function) {
    for (std::size_t at = 0; at < count; at += V::lanes) {
      if constexpr (std::is_invocable_v<decltype(function), V>) {
        (function(V::load(a.at(at)) * inner) * outer + V::load(b.at(at)) * V::load(c.at(at)) + offset).store(out + at);
      } else {
        function(V::load(a.at(at)), V::load(b.at(at)), V::load(c.at(at))).store(out + at);
      }
    }
  });
}

template <class T, class V = Lanes<T>>
BLASTOPT_KERNEL void write_indices(const Layout& shape, const Patch& piece, T* out) {
  const Layout layout = shape;
  const Patch patch = piece;
  for (std::size_t at = 0; at < patch.width(); at += V::lanes) {
    for (std::size_t line = 0; line < patch.lines; ++line)
      layout.indices<V>(patch.begin + at).store(out + line * patch.width() + at);
  }
}

/// Terms that have been worked out already.
template <Number V>
struct StoredTerms {
  const typename V::Element* line;

  template <class Load>
  [[nodiscard]] BLASTOPT_INLINE Terms<V> terms(std::size_t at, V /*index*/, const Load& /*load*/) const {
    return {V::load(line + at)};
  }
};

template <class Join, class T>
BLASTOPT_KERNEL void fold_terms(const Layout& shape, const Patch& piece, const T* terms, T* totals) {
  const Layout layout = shape;
  const Patch patch = piece;
  const BlockFolder<T> folder(layout, 0, layout.line_of(patch.end - patch.begin));
  for (std::size_t line = 0; line < patch.lines; ++line, terms += patch.width(), totals += layout.per_line)
    folder.template fold_line<Folds<Join>>(StoredTerms<StripLanes<T>>{terms}, strip, totals);
}

}  // namespace blastopt::detail
