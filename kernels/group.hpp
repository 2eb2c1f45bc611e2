// Optimisers ask for recipes, not points.
#pragma once

#include "kernels/noise.hpp"
#include "kernels/strided.hpp"

namespace blastopt::detail {

class Swarm;
struct Changes;
struct Tally;
struct SplitPoint;
struct Throw;

enum class Source : std::uint8_t { uniform, shrapnel, bang, scan, points, agents, sparse, passes, array };

/// A recipe for a numbered sequence of points, and the stretch of it that is wanted. A point depends on the recipe
/// and its number alone, so a group can be cut anywhere, and a winner made again instead of kept. Make one with the
/// function for its source, which says what the fields mean.
struct Group {
  Source source = Source::uniform;
  std::size_t first = 0;
  std::size_t count = 0;
  Key key{};
  const double* centre = nullptr;
  double scale = 0;
  double exponent = 1;
  std::size_t levels = 1;
  const double* rows = nullptr;
  const Swarm* swarm = nullptr;
  const Changes* changes = nullptr;
  const Tally* tally = nullptr;
  const Throw* throws = nullptr;
  SplitPoint* split_point = nullptr;
  const StridedPoints* strided = nullptr;

  /// Anywhere in the box.
  BLASTOPT_INLINE static Group uniform(std::size_t count, Key key) { return {.count = count, .key = key}; }

  /// GEM's equation 1: each coordinate moves by sign(r) |r|^exponent times the longest step, which is in box widths.
  BLASTOPT_INLINE static Group shrapnel(std::size_t count, Key key, const double* centre, double longest_step,
                                        double exponent) {
    return {.source = Source::shrapnel,
            .count = count,
            .key = key,
            .centre = centre,
            .scale = longest_step,
            .exponent = exponent};
  }

  /// A Gaussian, whose standard deviation is in box widths.
  BLASTOPT_INLINE static Group bang(std::size_t count, Key key, const double* centre, double deviation) {
    return {.source = Source::bang, .count = count, .key = key, .centre = centre, .scale = deviation};
  }

  /// The centre, with one coordinate after another set to each level of a grid.
  static Group scan(std::size_t count, const double* centre, std::size_t levels) {
    return {.source = Source::scan, .count = count, .centre = centre, .levels = levels};
  }

  /// Given points, a row each.
  static Group points(std::size_t count, const double* rows) {
    return {.source = Source::points, .count = count, .rows = rows};
  }

  /// Given points of either precision, however they lie.
  static Group array(std::size_t count, const StridedPoints& points) {
    return {.source = Source::array, .count = count, .strided = &points};
  }

  /// Where a swarm's agents are.
  static Group agents(std::size_t count, const Swarm& swarm) {
    return {.source = Source::agents, .count = count, .swarm = &swarm};
  }

  /// The centre with a few changes for each point. With the centre's tally, only the changed terms are evaluated. No
  /// back end takes these: the host does.
  static Group sparse(std::size_t count, const double* centre, const Changes& changes, const Tally* tally) {
    return {.source = Source::sparse, .count = count, .centre = centre, .changes = &changes, .tally = tally};
  }

  /// A point after each pass of its groups' shrapnel. Unlike any other recipe this one changes what it points to, so it
  /// must be evaluated once and in order, and only its last point has a value. The host takes these too.
  static Group passes(std::size_t count, const Throw* throws, SplitPoint& point) {
    return {.source = Source::passes, .count = count, .throws = throws, .split_point = &point};
  }

  /// Whether its values are kept up term by term, and so may differ by rounding from those of whole points.
  [[nodiscard]] bool by_terms() const { return tally != nullptr || source == Source::passes; }

  [[nodiscard]] bool is_given() const { return source == Source::points || source == Source::array; }
  /// Where the points of either such source are.
  [[nodiscard]] StridedPoints given(std::size_t dimension) const {
    return source == Source::array ? *strided : StridedPoints::of(rows, dimension);
  }

  [[nodiscard]] Group slice(std::size_t offset, std::size_t size) const {
    Group part = *this;
    part.first += offset;
    part.count = size;
    return part;
  }

  [[nodiscard]] BLASTOPT_INLINE Noise noise() const {
    const Distribution distribution = source == Source::shrapnel ? Distribution::shrapnel
                                      : source == Source::bang   ? Distribution::normal
                                                                 : Distribution::uniform;
    return {key, Stream::step, distribution, static_cast<float>(exponent)};
  }
};

}  // namespace blastopt::detail
