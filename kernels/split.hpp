// An objective that is a sum over disjoint groups of variables, and shrapnel that every group throws at once.
//
// One pass over the terms tells each group whether its own move was good. This is always in f64.
#pragma once

#include <memory>
#include <span>

#include "kernels/group.hpp"
#include "kernels/landscape.hpp"
#include "kernels/placement.hpp"

namespace blastopt::detail {

/// Groups whose terms are the same function of their own variables, so that a lane can take each.
struct Family {
  std::size_t groups = 0;
  std::size_t size = 1;  ///< The variables in each group.
  /// A row for each of a group's variables, and a column for each group. If it is empty, group k is variable k.
  std::vector<std::uint32_t> variables{};
  /// The same for the numbers in which the groups' terms differ.
  std::vector<double> parameters{};
  /// Its inputs are the index of the group's first variable, the shifted variables, and the parameters. Null for the
  /// term of the landscape's base function.
  std::shared_ptr<const Bytecode> term{};
};

/// The value is the affine function of the sum of all terms.
struct Split {
  std::vector<Family> families;
  Affine affine{};

  /// A term times this is a cost.
  [[nodiscard]] double sign(bool maximize) const { return (affine.scale < 0) != maximize ? -1 : 1; }
  /// The objective's value, from the sum of each parcel's costs.
  [[nodiscard]] double value_of(std::span<const double> totals, bool maximize) const;
};

/// Some groups of one family, at most a block of them. The split alone fixes the parcels, and so the order of the sum.
struct Parcel {
  std::size_t family;
  std::size_t first;
  std::size_t groups;
  std::size_t first_cost;
  /// Where its variates begin in each pass's table. They have a row of whole strips for each of a group's variables.
  std::uint64_t element;
};

std::vector<Parcel> parcels_of(const Split& split);

/// Nothing, unless the landscape's base function is a sum with a term for each variable.
std::optional<Split> split_base_function(const Landscape& landscape);

/// One pass: each variable moves by sign(r) r^2 times the longest step, in box widths, for r uniform on (-1, 1).
struct Throw {
  Key key;
  double longest_step;
  /// Whether a step that leaves the box comes back in at the other side. If not, it stops on the bound.
  bool wraps;
};

inline constexpr std::size_t most_passes_in_a_batch = 32;

template <Number V>
BLASTOPT_INLINE V split_variate(typename V::Bits word) {
  const V r = V::from_integer(word) * 0x1p-31;
  return r * abs(r);
}

template <Number V>
BLASTOPT_INLINE V landing_of(const Throw& pass, const Range<V>& range, V x, V variate) {
  x = range.step_from(x, variate, pass.longest_step);
  const V period = range.width() * (pass.wraps ? 1 : 0);
  return range.clamped(select(x < range.lower, x + period, select(x > range.upper, x - period, x)));
}

/// A tie moves a group too, which carries it across plateaus. Without a finite cost it has nothing to lose.
template <Number V>
BLASTOPT_INLINE auto keeps_move(V cost, V cost_before) {
  return cost <= cost_before || cost_before == infinity;
}

/// A point, with the cost of each group's term, family after family. A cost that is not known is infinite.
struct SplitPoint {
  std::vector<double> x;
  std::vector<double> costs;

  /// A long point stays on a GPU from batch to batch, and the two vectors fall behind.
  struct Abroad {
    virtual ~Abroad() = default;
    virtual void catch_up(SplitPoint& point) = 0;
  };
  std::unique_ptr<Abroad> abroad{};

  /// Call this before reading the vectors.
  SplitPoint& up_to_date() {
    if (abroad) abroad->catch_up(*this);
    return *this;
  }
};

/// Not for several threads at once.
class SplitEngine {
 public:
  virtual ~SplitEngine() = default;

  [[nodiscard]] virtual std::size_t groups() const = 0;
  /// Takes groups of Source::passes. It makes the passes of each in turn, and gives the value after the last.
  virtual void throw_shrapnel(std::span<const Group> batches, std::span<double> values) = 0;
};

}  // namespace blastopt::detail
