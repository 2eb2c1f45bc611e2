// COCO's bbob suite, after Hansen et al., INRIA RR-6829. R and Q are that report's two rotations.
#include "host/problem/suites/bbob_instance.hpp"
#include "host/problem/suites/definition.hpp"
#include "host/problem/suites/shapes.hpp"

namespace blastopt::detail {
namespace bbob {
namespace {

/// Functions 4 and 18 share their instances with those before them.
std::uint64_t seed_of(int number, std::uint64_t instance) {
  return (number == 4 || number == 18 ? number - 1 : number) + 10'000 * instance;
}

Flow oscillated(const Flow& z) { return z.each<Oscillate>(0.049); }
Flow skewed(const Flow& z, double strength) { return z.each<Skew>(evenly(z.size(), 0, strength)); }
Flow conditioned(const Flow& z, double condition) { return z.scale(conditioning(z.size(), condition)); }

class Instance {
 public:
  Instance(int number, std::size_t dimension, std::uint64_t instance)
      : optimum(location(dimension, seed_of(number, instance))),
        n_(dimension),
        size_(static_cast<double>(dimension)),
        seed_(seed_of(number, instance)),
        x_(dimension) {}

  /// Some functions move it as they are defined.
  Coordinates optimum;

  /// Less the value at the optimum.
  Flow define(int number) {
    switch (number) {
      case 1:
        return centred().of<Sphere>();
      case 2:
        return elliptic(oscillated(centred()));
      case 3:
        return conditioned(skewed(oscillated(centred()), 0.2), 10).of<Rastrigin>();
      case 4:
        return bueche_rastrigin();
      case 5:
        return linear_slope();
      case 6:
        return attractive_sector();
      case 7:
        return step_ellipsoid();
      case 8:
        return rosenbrock();
      case 9:
        return rotated_valley().of<Rosenbrock>();
      case 10:
        return elliptic(oscillated(turned()));
      case 11:
        return discus(oscillated(turned()));
      case 12:
        optimum = location(n_, seed_ + r_seed);
        return bent_cigar(skewed(turned(), 0.5).rotate(r()));
      case 13:
        return sharp_ridge(centred().rotate(r_lambda_q(10)));
      case 14:
        return turned().each<Power>(evenly(n_, 2, 6)).of<Total>().each<Power>(0.5);
      case 15:
        return skewed(oscillated(turned()), 0.2).rotate(r_lambda_q(10)).of<Rastrigin>();
      case 16:
        return weierstrass();
      case 17:
        return schaffer(10);
      case 18:
        return schaffer(1000);
      case 19:
        return 10 / (size_ - 1) * rotated_valley().of<GriewankRosenbrock<false>>();
      case 20:
        return schwefel();
      case 21:
        return gallagher(101, 5, std::sqrt(1000.0));
      case 22:
        return gallagher(21, 4.9, 1000);
      case 23:
        return penalised(centred().rotate(r_lambda_q(100)).of<Katsuura>(), 1);
      default:
        return lunacek();
    }
  }

 private:
  static constexpr std::uint64_t r_seed = 1'000'000;

  const SquareMatrix& r() { return r_.empty() ? r_ = rotation(n_, seed_ + r_seed) : r_; }
  [[nodiscard]] SquareMatrix q() const { return rotation(n_, seed_); }

  /// As one matrix, which halves the work for each point.
  SquareMatrix r_lambda_q(double condition) { return stretched_product(r(), condition, q(), n_); }

  [[nodiscard]] Flow centred() const { return x_.shift(optimum); }
  Flow turned() { return centred().rotate(r()); }
  [[nodiscard]] Flow penalised(const Flow& value, double weight) const { return value + weight * x_.of<BoxPenalty>(); }

  /// Puts the optimum at this distance from the origin in each variable, and points each axis its way.
  Flow from_corner(const Coordinates& direction, double distance) {
    const Coordinates signs = signs_of(direction);
    optimum = tabulate(n_, [&](std::size_t k) { return signs[k] * distance; });
    return centred().scale(signs);
  }

  Flow bueche_rastrigin() {
    for (std::size_t k = 0; k < n_; k += 2) optimum[k] = std::abs(optimum[k]);
    const Coordinates boost = tabulate(n_, [](std::size_t k) { return k % 2 == 0 ? 10 : 1; });
    return penalised(conditioned(oscillated(centred()).each<ScalePositive>(boost), 10).of<Rastrigin>(), 100);
  }

  Flow linear_slope() { return -1 * conditioned(from_corner(optimum, 5).each<ScalePositive>(0), 100).of<Total>(); }

  Flow attractive_sector() {
    const Flow z = centred().rotate(r_lambda_q(10)).scale(signs_of(optimum));
    return oscillated(z.each<ScalePositive>(100).of<Sphere>()).each<Power>(0.9);
  }

  Flow step_ellipsoid() {
    const Flow smooth = conditioned(centred().rotate(q()), 10);
    const Flow slope = 1e-4 * smooth.split(0, 1).each<Power>(1);
    const Flow steps = conditioned(smooth.each<Staircase>(10).rotate(r()), 100).of<Sphere>();
    // The greater of the two is the least of their negatives.
    return penalised(-0.1 * (-1 * Flow::join({slope, steps})).of<Minimum>(), 1);
  }

  [[nodiscard]] double valley_scale() const { return std::max(1.0, std::sqrt(size_) / 8); }

  Flow rosenbrock() {
    for (double& coordinate : optimum) coordinate *= 0.75;
    return (valley_scale() * centred() + 1).of<Rosenbrock>();
  }

  /// The report calls this rotation R, but COCO draws it as Q.
  Flow rotated_valley() {
    SquareMatrix matrix = q();
    std::ranges::fill(optimum, 0);
    for (std::size_t at = 0; at < matrix.size(); ++at) {
      optimum[at % n_] += matrix[at] / (2 * valley_scale());
      matrix[at] *= valley_scale();
    }
    return x_.rotate(matrix) + 0.5;
  }

  static Flow sharp_ridge(const Flow& z) {
    return z.split(0, 1).of<Sphere>() + 100 * z.split(1, z.size() - 1).of<Sphere>().each<Power>(0.5);
  }

  Flow weierstrass() {
    const Flow mean = 1 / size_ * oscillated(turned()).rotate(r_lambda_q(0.01)).of<Weierstrass<12>>();
    return penalised(10 * mean.each<Power>(3), 10 / size_);
  }

  Flow schaffer(double condition) {
    return penalised(conditioned(skewed(turned(), 0.5).rotate(q()), condition).of<Schaffer7>(), 10);
  }

  Flow schwefel() {
    // These two have COCO's digits, which are not quite the true minimum's.
    constexpr double minimiser = 4.2096874637;
    constexpr double depth = 418.9828872724339;
    Coordinates direction = uniforms(n_, seed_);
    for (double& coordinate : direction) coordinate -= 0.5;
    const Flow own = 2 * from_corner(direction, minimiser / 2);
    const Flow coupled = Flow::join({own.split(0, 1), own.split(1, n_ - 1) + 0.25 * own.split(0, n_ - 1)});
    const Flow z = conditioned(coupled, 10) + minimiser;
    return 0.01 / size_ * (100 * z).of<Schwefel>() + 0.01 * depth + 100 * z.of<BoxPenalty>();
  }

  /// The first peak is the highest, and lies nearer the centre.
  Flow gallagher(std::size_t count, double reach, double first_condition) {
    const SquareMatrix turn = q();
    const Coordinates places = uniforms(n_ * count, seed_);
    const auto place = [&](std::size_t at) { return 2 * reach * places[at] - reach; };
    optimum = tabulate(n_, [&](std::size_t j) { return 0.8 * place(j); });
    const Coordinates heights = evenly(count - 1, 0.11, 0.91);
    const Coordinates log_conditions = evenly(count - 1, 0, portable_log(1000));
    const Coordinates exponents = evenly(n_, -0.5, 0.5);
    const std::vector<std::size_t> peak_order = order(count - 1, seed_);
    std::vector<Flow::Peak> peaks;
    for (std::size_t k = 0; k < count; ++k) {
      const double log_condition = k == 0 ? portable_log(first_condition) : log_conditions[peak_order[k - 1]];
      Flow::Peak& peak =
          peaks.emplace_back(Flow::Peak{k == 0 ? 0 : -portable_log(heights[k - 1]), Coordinates(n_), {}});
      for (const std::size_t axis : order(n_, seed_ + 1000 * k))
        peak.steepness.push_back(std::sqrt(portable_exp(log_condition * exponents[axis]) / (2 * size_)));
      for (std::size_t i = 0; k > 0 && i < n_; ++i) {
        for (std::size_t j = 0; j < n_; ++j) peak.centre[i] += turn[i * n_ + j] * (place(k * n_ + j) - optimum[j]);
      }
    }
    return penalised(oscillated(10 * centred().rotate(turn).below(peaks)).of<Sphere>(), 1);
  }

  Flow lunacek() {
    const Flow z = 2 * from_corner(normals(n_, seed_), 1.25);
    return penalised(bi_rastrigin(z, z.rotate(r_lambda_q(100))), 1e4);
  }

  std::size_t n_;
  double size_;
  std::uint64_t seed_;
  Flow x_;
  SquareMatrix r_;
};

}  // namespace
}  // namespace bbob

double bbob_best(int number, std::uint64_t instance) { return bbob::level(bbob::seed_of(number, instance)); }

Definition define_bbob(int number, std::size_t dimension, std::uint64_t instance) {
  bbob::Instance drawn(number, dimension, instance);
  const Flow value = drawn.define(number) + bbob_best(number, instance);
  return {value.finish(), {drawn.optimum}};
}

}  // namespace blastopt::detail
