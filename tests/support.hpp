// What the tests share.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <set>

#include "host/algorithms/registry.hpp"
#include "host/problem/prepared_function.hpp"
#include "host/problem/transforms.hpp"
#include "host/run/solver.hpp"
#include "host/support/errors.hpp"
#include "host/support/random.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {

using Numbers = std::vector<double>;

inline constexpr std::array both_precisions = {Precision::f64, Precision::f32};

/// Each back end that runs here, on one thread.
inline std::vector<Hardware> every_backend(Precision precision = Precision::f64) {
  std::vector<Hardware> all;
  for (const Backend& backend : backends()) {
    if (backend.available()) all.push_back({std::string(backend.name), 1, precision});
  }
  return all;
}

/// Each back end that runs here, and the widest CPU one on 2 and 7 threads. The first is scalar.
inline std::vector<Hardware> every_machine(Precision precision) {
  std::vector<Hardware> all = every_backend(precision);
  for (const std::size_t threads : {2, 7}) all.push_back({std::string(widest_cpu_backend().name), threads, precision});
  return all;
}

/// The CPU kernels of each.
inline std::vector<const InstructionSet*> every_instruction_set() {
  const Landscape box{.lower = {0}, .upper = {1}};
  std::vector<const InstructionSet*> all;
  for (const Hardware& hardware : every_backend()) {
    if (backend_of(hardware).processor == Processor::cpu) all.push_back(&make_engine(box, hardware)->host_kernels());
  }
  return all;
}

/// Those that take any objective. tests/host/split_test.cpp has the rest.
inline std::vector<Algorithm> black_box_algorithms() {
  std::vector<Algorithm> all = algorithms();
  std::erase_if(all, [](const Algorithm& algorithm) { return algorithm.looks_inside; });
  return all;
}

inline std::string label(const Hardware& hardware) {
  return fmt::format("{}, {} threads, {}", hardware.backend, hardware.threads, name_of(hardware.precision));
}

/// Any NaN equals any other: their payloads differ between processors.
inline testing::AssertionResult same_bits(const Numbers& a, const Numbers& b) {
  if (a.size() != b.size()) return testing::AssertionFailure() << "sizes " << a.size() << " and " << b.size();
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (std::bit_cast<std::uint64_t>(a[k]) == std::bit_cast<std::uint64_t>(b[k])) continue;
    if (std::isnan(a[k]) && std::isnan(b[k])) continue;
    return testing::AssertionFailure() << fmt::format("element {} is {} and {}", k, a[k], b[k]);
  }
  return testing::AssertionSuccess();
}

/// Whether `action` is refused, in one line that holds `words`.
template <class Action>
testing::AssertionResult refused(const Action& action, std::string_view words) {
  try {
    action();
  } catch (const BadInput& error) {
    const std::string message = error.what();
    if (message.find(words) != std::string::npos && message.find('\n') == std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "refused with: " << message;
  }
  return testing::AssertionFailure() << "accepted";
}

/// Files in the form of CEC 2013's, with random centres and rotations.
struct MadeUpData {
  std::string folder = fmt::format("{}blastopt-data-{}", testing::TempDir(), getpid());
  Numbers centres = Numbers(8 * 20);

  MadeUpData() {
    std::filesystem::create_directories(folder);
    RandomGenerator random({1});
    for (double& coordinate : centres) coordinate = 8 * random.uniform() - 4;
    write("optima.dat", centres, 20);
    for (const std::size_t dimension : {2, 3, 5, 10, 20}) {
      Numbers matrices;
      for (std::uint64_t k = 0; k < 8; ++k)
        std::ranges::copy(random_rotation(dimension, k), std::back_inserter(matrices));
      for (const int composition : {3, 4})
        write(fmt::format("CF{}_M_D{}.dat", composition, dimension), matrices, dimension);
    }
  }
  ~MadeUpData() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  /// The files of a function of CEC 2017 or 2022.
  void add(const Function& function, std::size_t dimension) const {
    constexpr std::size_t components = 6;
    RandomGenerator random({static_cast<std::uint64_t>(function.number)});
    Numbers shifts(components * 100);
    for (double& coordinate : shifts) coordinate = 160 * random.uniform() - 80;
    Numbers matrices;
    Numbers shuffles;
    for (std::uint64_t k = 0; k < components; ++k) {
      std::ranges::copy(random_rotation(dimension, k), std::back_inserter(matrices));
      for (std::size_t d = 0; d < dimension; ++d) shuffles.push_back(static_cast<double>((7 * d + k) % dimension + 1));
    }
    write(fmt::format("shift_data_{}.txt", function.number), shifts, 100);
    write(fmt::format("M_{}_D{}.txt", function.number, dimension), matrices, dimension);
    write(fmt::format("shuffle_data_{}_D{}.txt", function.number, dimension), shuffles, shuffles.size());
  }

  void write(const std::string& file, const Numbers& cells, std::size_t columns) const {
    std::string text;
    for (std::size_t at = 0; at < cells.size(); ++at)
      text += fmt::format("{}{}", cells[at], (at + 1) % columns == 0 ? '\n' : ' ');
    std::ofstream(folder + '/' + file) << text;
  }
};

inline const MadeUpData& made_up_data() {
  static const MadeUpData data;
  return data;
}

/// The nearest below that a built-in has, or else its least. Matrices are kept small.
inline std::size_t nearest_dimension(const Function& function, std::size_t dimension) {
  if (function.most_dimension == most_rotated_variables || function.needs_data())
    dimension = std::min<std::size_t>(dimension, 43);
  while (dimension > 1 && !function.is_defined_in(dimension)) --dimension;
  while (!function.is_defined_in(dimension)) ++dimension;
  return dimension;
}

inline ProblemSpec plain(const Function& function, std::size_t wanted_dimension) {
  const std::size_t dimension = nearest_dimension(function, wanted_dimension);
  if (!function.dimensions.empty()) made_up_data().add(function, dimension);
  return {.function = std::string(function.name),
          .dimension = dimension,
          .data_dir = function.needs_data() ? made_up_data().folder : ""};
}

/// The different dimensions that `plain` makes of these.
inline std::set<std::size_t> dimensions_of(const Function& function, std::initializer_list<std::size_t> wanted) {
  std::set<std::size_t> dimensions;
  for (const std::size_t dimension : wanted) dimensions.insert(nearest_dimension(function, dimension));
  return dimensions;
}

/// The same, shifted if it can be.
inline ProblemSpec shifted(const Function& function, std::size_t dimension) {
  ProblemSpec spec = plain(function, dimension);
  if (function.constraint.violation == nullptr && function.suite != Suite::cec2013) spec.shift_seed = 5;
  return spec;
}

/// A problem with an evaluator on it.
struct Rig {
  Problem problem;
  std::unique_ptr<Evaluator> evaluator;
  Engine* engine;

  Rig(const ProblemSpec& spec, const Hardware& hardware)
      : problem(make_problem(spec)),
        evaluator(std::make_unique<Evaluator>(problem, hardware)),
        engine(&evaluator->engine()) {}

  [[nodiscard]] std::size_t dimension() const { return problem.landscape.dimension(); }

  [[nodiscard]] Numbers rows(const Group& group) const {
    Numbers result(group.count * dimension());
    evaluator->write(group, result);
    return result;
  }

  [[nodiscard]] Numbers values(const Group& group) const {
    Evaluation::Room room;
    evaluator->evaluate({&group, 1}, true, room);
    return room.values;
  }

  [[nodiscard]] Numbers values(const Numbers& points) const {
    return values(Group::points(points.size() / dimension(), points.data()));
  }
};

inline ProblemSpec formula(const std::string& text, std::size_t dimension, Interval bounds = {-3, 3}) {
  ProblemSpec spec{.dimension = dimension, .bounds = {bounds}};
  spec.use_formula(text);
  return spec;
}

/// A problem from a function of one point.
template <class Objective>
ProblemSpec custom(std::size_t dimension, const std::vector<Interval>& bounds, Objective objective) {
  return {.own = {{"custom", point_by_point(objective)}}, .dimension = dimension, .bounds = bounds};
}

/// Least, at 0, where every coordinate is 1.
inline double bowl(std::span<const double> x) {
  double sum = 0;
  for (const double coordinate : x) sum += (coordinate - 1) * (coordinate - 1);
  return sum;
}

/// The batches of a run on the bowl.
inline std::vector<Numbers> batches_of(const std::vector<Interval>& bounds, const SearchSpec& search) {
  std::vector<Numbers> batches;
  ProblemSpec spec = custom(bounds.size(), bounds, bowl);
  spec.own->callback = [&, evaluate = spec.own->callback](std::span<const double> rows, std::span<double> values,
                                                          const Abandon& abandon) {
    batches.emplace_back(rows.begin(), rows.end());
    evaluate(rows, values, abandon);
  };
  Solver(make_problem(spec), search, {}).solve();
  return batches;
}

}  // namespace blastopt::detail
