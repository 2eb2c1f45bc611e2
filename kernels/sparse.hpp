// Points that differ from a centre in a few coordinates, and sums that can be updated for just those.
//
// There is too little work in such a point for a GPU or for threads, so this runs on the host's vector unit whatever
// the back end, and always in f64.
#pragma once

#include <memory>

#include "kernels/tables.hpp"

namespace blastopt::detail {

/// The coordinates in which a point differs, in order, and its values there.
struct ChangeList {
  const std::uint32_t* coordinates;
  const double* values;
  std::size_t size;

  void apply_to(double* x) const {
    for (std::size_t k = 0; k < size; ++k) x[coordinates[k]] = values[k];
  }
};

/// The changes of several points, one after another. There may be room for more.
struct Changes {
  std::vector<std::uint32_t> coordinates;
  std::vector<double> values;
  std::vector<std::size_t> ends;

  [[nodiscard]] std::size_t begin_of(std::size_t point) const { return point == 0 ? 0 : ends[point - 1]; }
  /// Those of `count` points from `first` on, together.
  [[nodiscard]] ChangeList of(std::size_t first, std::size_t count = 1) const {
    const std::size_t begin = begin_of(first);
    return {coordinates.data() + begin, values.data() + begin, ends[first + count - 1] - begin};
  }

  void add_point(ChangeList changes) {
    const std::size_t begin = begin_of(ends.size());
    ends.push_back(begin + changes.size);
    std::copy_n(changes.coordinates, changes.size, with_room(coordinates, ends.back()) + begin);
    std::copy_n(changes.values, changes.size, with_room(values, ends.back()) + begin);
  }
};

/// Draws only the coordinates of shrapnel that move by more than 1e-16, with the box scaled to [-1, 1]. One that
/// leaves the box stops a uniform share of the way to its bound.
class SparseShrapnel {
 public:
  /// The bounds must outlive it.
  SparseShrapnel(const InstructionSet& kernels, const std::vector<double>& lower, const std::vector<double>& upper)
      : kernels_(kernels), dimension_(lower.size()), lower_(lower), upper_(upper) {}

  /// Takes a group of Source::shrapnel, from number 0, and the logarithm of its longest step.
  void draw(const Group& shrapnel, double log_explosion, Changes& changes) const;

 private:
  const InstructionSet& kernels_;
  std::size_t dimension_;
  BorrowedSeries lower_;
  BorrowedSeries upper_;
};

/// The sums of an objective at one point: for each, a high part, a low part, and the greatest size that it has had
/// since it was last worked out in full.
struct Tally {
  std::vector<double> parts;
};

/// For an objective that depends on the point only through sums of terms, each of a few neighbouring coordinates.
class Increments {
 public:
  virtual ~Increments() = default;

  [[nodiscard]] virtual std::size_t tally_size() const = 0;
  virtual void start(const double* x, Tally& tally) = 0;
  /// Takes a group of Source::sparse whose tally is finite.
  virtual void evaluate(const Group& group, double* values) = 0;
  virtual void apply(ChangeList changes, double* x, Tally& tally) = 0;
};

/// Null unless the objective is of that kind. The landscape must outlive it.
std::unique_ptr<Increments> make_increments(const InstructionSet& kernels, const Landscape& landscape);

}  // namespace blastopt::detail
