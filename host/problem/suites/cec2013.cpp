// The composition functions of the CEC 2013 niching competition, after Li, Engelbrecht and Epitropakis's report.
#include "host/problem/suites/data_files.hpp"
#include "host/problem/suites/definition.hpp"
#include "host/problem/suites/shapes.hpp"
#include "host/support/errors.hpp"
#include "kernels/cpu/engine.hpp"

namespace blastopt::detail {
namespace cec2013 {
namespace {

using Shape = Flow (*)(const Flow&);

template <class BaseFunction>
Flow plain(const Flow& z) {
  return z.of<BaseFunction>();
}

Flow griewank_rosenbrock(const Flow& z) { return in_a_ring(z + 1).of<GriewankRosenbrock<true>>(); }

struct Composition {
  std::vector<Shape> shapes;  ///< Each serves two components.
  Coordinates widths;         ///< Sigma: how far a component's weight reaches.
  Coordinates stretches;      ///< Lambda.
};

Composition composition(int number) {
  constexpr Shape sphere = plain<Sphere>;
  constexpr Shape griewank = plain<Griewank>;
  constexpr Shape rastrigin = plain<Rastrigin>;
  constexpr Shape weierstrass = plain<Weierstrass<21>>;
  switch (number) {
    case 1:
      return {{griewank, weierstrass, sphere}, {1, 1, 1, 1, 1, 1}, {1, 1, 8, 8, 0.2, 0.2}};
    case 2:
      return {{rastrigin, weierstrass, griewank, sphere},
              {1, 1, 1, 1, 1, 1, 1, 1},
              {1, 1, 10, 10, 0.1, 0.1, 1.0 / 7, 1.0 / 7}};
    case 3:
      return {{griewank_rosenbrock, weierstrass, griewank}, {1, 1, 2, 2, 2, 2}, {0.25, 0.1, 2, 1, 2, 5}};
    default:
      return {{rastrigin, griewank_rosenbrock, weierstrass, griewank},
              {1, 1, 1, 1, 1, 2, 2, 2},
              {4, 1, 4, 1, 0.1, 0.2, 0.1, 0.025}};
  }
}

/// The files' matrices act from the right, so they are transposed here. A lost or extra row would silently shift every
/// matrix after it, and shows as rows that are not orthonormal.
std::vector<SquareMatrix> read_rotations(const DataFiles& files, const Function& function, std::size_t count) {
  const std::size_t n = function.dimension;
  const std::string file = fmt::format("CF{}_M_D{}.dat", function.number, n);
  std::vector<SquareMatrix> rotations;
  for (const SquareMatrix& matrix : files.matrices(file, count, n)) {
    for (std::size_t at = 0; at < n * n; ++at) {
      const double* row = &matrix[at / n * n];
      if (std::abs(std::inner_product(row, row + n, &matrix[at % n * n], 0.0) - (at / n == at % n ? 1 : 0)) > 1e-4)
        files.refuse_damaged(file, fmt::format("its matrix {} is not a rotation", rotations.size() + 1));
    }
    rotations.push_back(transposed(matrix, n));
  }
  return rotations;
}

double value_at(const Coordinates& x, const Flow& value) {
  const Landscape landscape{.lower = x, .upper = x, .pipeline = value.finish()};
  double result = 0;
  evaluate_rows(*make_cpu_engine(widest_instruction_set(), landscape, Precision::f64, 1), x.data(), {&result, 1});
  return result;
}

}  // namespace
}  // namespace cec2013

Definition define_cec2013(const Function& function, const std::string& data_dir) {
  const std::size_t n = function.dimension;
  const cec2013::Composition parts = cec2013::composition(function.number);
  const std::size_t count = parts.widths.size();
  const DataFiles files(function, data_dir);
  const std::vector<Coordinates> centres = files.centres(count, n);
  std::vector<SquareMatrix> rotations;
  if (function.number > 2) rotations = cec2013::read_rotations(files, function, count);

  const Flow x(n);
  std::vector<Flow> values;
  std::vector<Flow> distances;
  Coordinates decays;
  for (std::size_t k = 0; k < count; ++k) {
    const auto component = [&](const Flow& offset) {
      const Flow z = 1 / parts.stretches[k] * offset;
      return parts.shapes[k / 2](rotations.empty() ? z : z.rotate(rotations[k]));
    };
    const Flow offset = x.shift(centres[k]);
    distances.push_back(offset.of<Sphere>());
    values.push_back(-2000 / cec2013::value_at(Coordinates(n, 5), component(Flow(n))) * component(offset));
    decays.push_back(0.5 / (static_cast<double>(n) * parts.widths[k] * parts.widths[k]));
  }
  const Flow weights = Flow::join(distances).each<GaussianWeight>(decays).fade_lesser();
  return {Flow::join(values).blend(weights).finish(), centres};
}

}  // namespace blastopt::detail
