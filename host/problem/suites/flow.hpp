// Writes a pipeline as one writes a formula: x.shift(centre).rotate(matrix).of<Rastrigin>().
#pragma once

#include <memory>
#include <span>

#include "functions/vocabulary.hpp"

namespace blastopt::detail {

/// Square, and row by row.
using SquareMatrix = std::vector<double>;

/// One number for all coordinates, or one for each.
class PerCoordinate {
 public:
  PerCoordinate(double all) : numbers_{all} {}
  PerCoordinate(Coordinates each) : numbers_(std::move(each)) {}

  double operator[](std::size_t k) const { return numbers_[numbers_.size() == 1 ? 0 : k]; }

 private:
  Coordinates numbers_;
};

/// The numbers that a point has become after some steps. A value is a flow of one number.
class Flow {
 public:
  /// The point itself, at the start of a new pipeline.
  explicit Flow(std::size_t dimension);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// For a transform of one coordinate at a time.
  template <class Kind>
  [[nodiscard]] Flow each(const PerCoordinate& numbers) const {
    Coordinates spelt_out(size_);
    for (std::size_t k = 0; k < size_; ++k) spelt_out[k] = numbers[k];
    return then(kind_of<Kind>(), size_, spelt_out);
  }
  [[nodiscard]] Flow shift(const PerCoordinate& origin) const { return each<Shift>(origin); }
  [[nodiscard]] Flow scale(const PerCoordinate& factor) const { return each<Scale>(factor); }
  [[nodiscard]] Flow rotate(const SquareMatrix& matrix) const;
  /// Output k is input order[k].
  [[nodiscard]] Flow permute(const std::vector<std::size_t>& order) const;
  [[nodiscard]] Flow split(std::size_t first, std::size_t count) const;
  [[nodiscard]] Flow fade_lesser() const { return then(kind_of<FadeLesser>(), size_); }
  [[nodiscard]] Flow blend(const Flow& weights) const { return then(kind_of<Blend>(), 1, {}, &weights); }

  template <class BaseFunction>
  [[nodiscard]] Flow of() const {
    return then(kind_of<BaseFunction>(), 1);
  }

  struct Peak {
    double drop;  ///< The logarithm of its height, negated.
    Coordinates centre;
    Coordinates steepness;
  };
  /// As GaussianPeaks.
  [[nodiscard]] Flow below(const std::vector<Peak>& peaks) const;

  friend Flow operator+(const Flow& a, const Flow& b) { return a.then(kind_of<Add>(), a.size_, {}, &b); }
  friend Flow operator+(const Flow& a, double b) { return a.shift(-b); }
  friend Flow operator*(double factor, const Flow& a) { return a.scale(factor); }

  /// One after another.
  static Flow join(const std::vector<Flow>& parts);

  /// This must be the value that the last step wrote.
  [[nodiscard]] std::shared_ptr<const Pipeline> finish() const;

 private:
  struct Draft;
  /// A place in the outputs of a step. Stretch 0 is the point.
  struct Place {
    std::size_t stretch = 0;
    std::size_t offset = 0;
  };

  template <class Kind, class... All>
  static constexpr std::uint32_t place_in(TypeList<All...> /*list*/) {
    static_assert((std::is_same_v<Kind, All> || ...));
    std::uint32_t place = 0;
    static_cast<void>(((std::is_same_v<Kind, All> || (++place, false)) || ...));
    return place;
  }
  template <class Kind>
  static constexpr std::uint32_t kind_of() {
    return place_in<Kind>(Vocabulary{});
  }

  [[nodiscard]] Flow fresh(std::size_t size) const;
  void write_to(const Flow& output, std::uint32_t kind, std::span<const double> numbers, const Flow* second) const;
  [[nodiscard]] Flow then(std::uint32_t kind, std::size_t outputs, std::span<const double> numbers = {},
                          const Flow* second = nullptr) const;

  std::shared_ptr<Draft> draft_;
  Place place_;
  std::size_t size_;
};

}  // namespace blastopt::detail
