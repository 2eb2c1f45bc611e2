#include "host/problem/composition.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "host/files/file.hpp"
#include "host/files/table.hpp"
#include "host/formula/expression.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

using Row = std::vector<Expression>;

template <class Each>
Expression fold(Op op, std::size_t count, const Each& each) {
  Expression total = each(0);
  for (std::size_t k = 1; k < count; ++k) total = total.with(op, each(k));
  return total;
}

Expression sphere(const Row& z) {
  return fold(Op::add, z.size(), [&](std::size_t j) { return z[j].squared(); });
}

Expression rastrigin(const Row& z) {
  return sphere(z) + fold(Op::add, z.size(), [&](std::size_t j) { return z[j].with(Op::sin_pi).squared(); }) * 20;
}

Expression griewank(const Row& z) {
  const auto wave = [&](std::size_t j) { return (z[j] * (1 / std::sqrt(static_cast<double>(j + 1)))).with(Op::cos); };
  return sphere(z) * (1.0 / 4000) + (1 - fold(Op::multiply, z.size(), wave));
}

/// cos(2 pi 3^k (z + 1/2)) + 1 is 2 sin^2(pi 3^k z), which keeps its accuracy at the optimum.
Expression weierstrass(const Row& z) {
  double frequency = 1;
  double amplitude = 2;
  return fold(Op::add, 21, [&](std::size_t /*k*/) {
    const auto wave = [&](std::size_t j) { return (z[j] * frequency).with(Op::sin_pi).squared(); };
    const Expression level = fold(Op::add, z.size(), wave) * amplitude;
    frequency *= 3;
    amplitude /= 2;
    return level;
  });
}

Expression griewank_of_rosenbrock(const Row& z) {
  return fold(Op::add, z.size(), [&](std::size_t j) {
    const Expression r = ((z[j] + 1).squared() - (z[(j + 1) % z.size()] + 1)).squared() * 100 + z[j].squared();
    return r.squared() * (1.0 / 4000) + (1 - r.with(Op::cos));
  });
}

struct Component {
  Expression (*shape)(const Row&);
  double width;    ///< Sigma: how far its weight reaches.
  double stretch;  ///< Lambda.
};

std::vector<Component> components_of(int composition) {
  const auto pairs = [](std::vector<Expression (*)(const Row&)> shapes, std::vector<double> widths,
                        std::vector<double> stretches) {
    std::vector<Component> all;
    for (std::size_t k = 0; k < widths.size(); ++k) all.push_back({shapes[k / 2], widths[k], stretches[k]});
    return all;
  };
  switch (composition) {
    case 1:
      return pairs({griewank, weierstrass, sphere}, {1, 1, 1, 1, 1, 1}, {1, 1, 8, 8, 0.2, 0.2});
    case 2:
      return pairs({rastrigin, weierstrass, griewank, sphere}, {1, 1, 1, 1, 1, 1, 1, 1},
                   {1, 1, 10, 10, 0.1, 0.1, 1.0 / 7, 1.0 / 7});
    case 3:
      return pairs({griewank_of_rosenbrock, weierstrass, griewank}, {1, 1, 2, 2, 2, 2}, {0.25, 0.1, 2, 1, 2, 5});
    default:
      return pairs({rastrigin, griewank_of_rosenbrock, weierstrass, griewank}, {1, 1, 1, 1, 1, 2, 2, 2},
                   {4, 1, 4, 1, 0.1, 0.2, 0.1, 0.025});
  }
}

Table read_data(const Function& function, const std::string& folder, const std::string& file, std::size_t rows) {
  const std::string path = (std::filesystem::path(folder) / file).string();
  if (folder.empty() || !path_exists(path)) {
    refuse("{} needs {}{}; give as --data-dir (data_dir) a copy of c++/data from https://github.com/mikeagn/CEC2013",
           function.name, file, folder.empty() ? "" : ", which is not in " + quote(folder));
  }
  Table table = read_table(path);
  if (table.rows < rows || table.columns < function.dimension) {
    refuse("{} has {} rows of {} numbers; {} needs {} rows of {}", quote(path), table.rows, table.columns,
           function.name, rows, function.dimension);
  }
  if (!std::ranges::all_of(table.cells, [](double cell) { return std::isfinite(cell); }))
    refuse("{} holds NaN or infinity; every number must be finite", quote(path));
  return table;
}

/// A lost or extra row would silently shift every matrix after it, and shows as rows that are not orthonormal.
Table read_rotations(const Function& function, const std::string& folder, std::size_t count) {
  const std::size_t size = function.dimension;
  const std::string file = fmt::format("CF{}_M_D{}.dat", function.composition, size);
  Table table = read_data(function, folder, file, count * size);
  for (std::size_t row = 0; row < count * size; ++row) {
    for (std::size_t other = row - row % size; other <= row; ++other) {
      const double* cells = &table.cells[row * table.columns];
      const double product = std::inner_product(cells, cells + size, &table.cells[other * table.columns], 0.0);
      if (!(std::abs(product - (other == row ? 1 : 0)) < 1e-4))
        refuse("{} in {} is damaged: its matrix {} is not a rotation", file, quote(folder), row / size + 1);
    }
  }
  return table;
}

/// The row `offset` times the matrix that starts at `first_row`, over `stretch`. An empty table turns nothing.
Row turned(const Row& offset, const Table& matrices, std::size_t first_row, double stretch) {
  Row z;
  for (std::size_t c = 0; c < offset.size(); ++c) {
    const auto part = [&](std::size_t r) {
      return offset[r] * (matrices.cells[(first_row + r) * matrices.columns + c] / stretch);
    };
    z.push_back(matrices.cells.empty() ? offset[c] * (1 / stretch) : fold(Op::add, offset.size(), part));
  }
  return z;
}

/// The weighted mean, in which all weights but the first of the largest fade as that one nears 1.
Expression blend(const Row& values, Row weights) {
  const Expression largest = fold(Op::maximum, weights.size(), [&](std::size_t k) { return weights[k]; });
  const Expression fading = 1 - largest.squared().squared().squared() * largest.squared();
  const Expression all_zero = largest.with(Op::less_equal, largest.constant(0));
  Expression unclaimed = largest.constant(1);
  for (Expression& weight : weights) {
    const Expression leads = largest.with(Op::less_equal, weight) * unclaimed;
    unclaimed = unclaimed - leads;
    weight = weight * leads.with(Op::maximum, fading) + all_zero;
  }
  return fold(Op::add, values.size(), [&](std::size_t k) { return weights[k] * values[k]; }) /
         fold(Op::add, values.size(), [&](std::size_t k) { return weights[k]; });
}

}  // namespace

std::shared_ptr<const Bytecode> compile_composition(const Function& function, const std::string& folder) {
  const std::size_t dimension = function.dimension;
  const std::vector<Component> components = components_of(function.composition);
  const Table centres = read_data(function, folder, "optima.dat", components.size());
  const Table matrices = function.composition < 3 ? Table{} : read_rotations(function, folder, components.size());

  Graph graph(dimension);
  Row x;
  for (std::size_t d = 0; d < dimension; ++d) x.push_back({&graph, graph.variable(d)});
  const Row corner(dimension, x[0].constant(5));
  Row values;
  Row weights;
  for (std::size_t k = 0; k < components.size(); ++k) {
    const auto [shape, width, stretch] = components[k];
    Row offset;
    for (std::size_t d = 0; d < dimension; ++d) offset.push_back(x[d] + -centres.cells[k * centres.columns + d]);
    const Expression scale = x[0].constant(2000) / shape(turned(corner, matrices, k * dimension, stretch));
    values.push_back(shape(turned(offset, matrices, k * dimension, stretch)) * scale);
    weights.push_back((sphere(offset) * (-0.5 / (static_cast<double>(dimension) * width * width))).with(Op::exp));
  }
  return compile(graph, (0 - blend(values, weights)).id);
}

}  // namespace blastopt::detail
