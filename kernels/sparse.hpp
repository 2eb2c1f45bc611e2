// Points that differ from a centre in a few coordinates, and sums that can be updated for just those.
//
// There is too little work in such a point for a GPU or for threads, so this runs on the host's vector unit whatever
// the back end, and always in f64.
#pragma once

#include <memory>

#include "kernels/engine.hpp"

namespace blastopt::detail {

struct Change {
  std::uint32_t coordinate;
  double value;
};

/// The changes of each of several points, in order of coordinate.
struct Changes {
  std::vector<Change> all;
  std::vector<std::size_t> ends;

  [[nodiscard]] std::size_t begin_of(std::size_t point) const { return point == 0 ? 0 : ends[point - 1]; }
  [[nodiscard]] std::span<const Change> of(std::size_t point) const {
    return {all.data() + begin_of(point), all.data() + ends[point]};
  }
};

/// Draws only the coordinates of shrapnel that move by more than 1e-16, with the box scaled to [-1, 1]. One that
/// leaves the box stops a uniform share of the way to its bound.
class SparseShrapnel {
 public:
  SparseShrapnel(const std::vector<double>& lower, const std::vector<double>& upper);

  /// Takes a group of Source::shrapnel, from number 0, and the logarithm of its longest step.
  void draw(const Group& shrapnel, double log_explosion, Changes& changes);

 private:
  const std::vector<double>& lower_;
  const std::vector<double>& upper_;
  std::size_t box_mask_;  ///< 0 if all variables have the same bounds, which then stay in cache.
  std::vector<std::int64_t> places_;
  std::vector<float> variates_;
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
  virtual void apply(std::span<const Change> changes, double* x, Tally& tally) = 0;
};

/// Null unless the objective is of that kind. The landscape must outlive it.
std::unique_ptr<Increments> make_increments(const Landscape& landscape);

}  // namespace blastopt::detail
