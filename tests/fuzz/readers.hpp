// Gives any bytes to a reader. Each must either take them or refuse them as bad input: anything else is a fault.
#pragma once

#include "host/algorithms/registry.hpp"
#include "host/files/table.hpp"
#include "host/formula/parser.hpp"
#include "host/problem/prepared_function.hpp"
#include "host/run/solver.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {

/// Whether it was taken.
template <class Read>
bool taken(const Read& read) {
  try {
    read();
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

inline void check_shape(const Table& table) {
  if (table.cells.empty() || table.cells.size() != table.rows * table.columns)
    throw std::logic_error("a misshapen table");
}

inline bool feed_csv(std::string_view bytes) {
  taken([&] { check_shape(parse_csv(bytes, "t", {1})); });
  taken([&] { check_shape(parse_csv(bytes, "t", {{}, true, true})); });
  return taken([&] { check_shape(parse_csv(bytes, "t")); });
}

inline bool feed_npy(std::string_view bytes) {
  return taken([&] { check_shape(parse_npy(bytes, "t")); });
}

inline bool feed_formula(std::string_view text) {
  taken([&] { compile_relations(text, 3); });
  return taken([&] {
    for (const std::size_t dimension : {3, 18}) {
      ProblemSpec spec{.dimension = dimension};
      spec.use_formula(std::string(text));
      evaluate(spec, {"auto", 1}, std::vector<double>(5 * dimension, 0.75));
    }
  });
}

inline Problem fuzzed_problem() { return make_problem({.function = "vincent"}); }

/// Between them, they keep every kind of state.
inline std::vector<SearchSpec> fuzzed_searches() {
  std::vector<SearchSpec> searches;
  for (const Algorithm& algorithm : algorithms())
    searches.push_back({.algorithm = std::string(algorithm.name), .budget = 300, .seed = 1});
  searches.push_back({.goal = Goal::peaks, .budget = 301, .seed = 1});
  searches.push_back({.goal = Goal::peaks, .budget = 12'000, .seed = 1});
  searches.push_back({.goal = Goal::peaks, .algorithm = "gem", .budget = 302, .seed = 1, .polish = true});
  searches.push_back({.algorithm = "gem", .budget = 303, .seed = 1, .noisy = true});
  return searches;
}

/// A checkpoint from part of the way through a run.
inline std::string sample_checkpoint(const SearchSpec& search) {
  Solver solver(fuzzed_problem(), search, {"auto", 1});
  const std::uint64_t budget = solver.run().search().budget;
  const std::uint64_t left = search.algorithm == "local"     ? budget - 25  // It soon ends by itself.
                             : search.polish || search.noisy ? 80
                                                             : std::max<std::uint64_t>(150, budget / 8);
  while (budget - solver.run().evaluations() > left) solver.step();
  return solver.state();
}

/// Mends the hash first, or no damaged input would ever get past it. What is taken must then run to its end.
inline bool feed_checkpoint(std::string_view input) {
  std::string bytes(input.substr(0, input.size() < 8 ? 0 : input.size() - 8));
  const std::uint64_t hash = hash_of(bytes);
  bytes += bytes_of<std::uint64_t>({&hash, 1});
  return std::ranges::any_of(fuzzed_searches(), [&](const SearchSpec& search) {
    return taken([&] {
      if (!Serializer(bytes, "c").stored("algorithm").starts_with(search.algorithm)) refuse("it is of another search");
      Solver solver(fuzzed_problem(), search, {"auto", 1}, bytes);
      static_cast<void>(solver.solve().optima());
    });
  });
}

}  // namespace blastopt::detail
