// Gives any bytes to a reader. Each must either take them or refuse them as bad input: anything else is a fault.
#pragma once

#include "host/algorithms.hpp"
#include "host/errors.hpp"
#include "host/files/table.hpp"
#include "host/formula/parser.hpp"
#include "host/solver.hpp"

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
  taken([&] { check_shape(parse_csv(bytes, "t", 1)); });
  return taken([&] { check_shape(parse_csv(bytes, "t")); });
}

inline bool feed_npy(std::string_view bytes) {
  return taken([&] { check_shape(parse_npy(bytes, "t")); });
}

inline bool feed_formula(std::string_view text) {
  taken([&] { compile_relation(text, 3); });
  return taken([&] {
    for (const std::size_t dimension : {3, 18}) {
      ProblemSpec spec{.dimension = dimension};
      spec.use_formula(std::string(text));
      evaluate(make_unbounded_problem(spec), {"auto", 1}, std::vector<double>(5 * dimension, 0.75));
    }
  });
}

inline Problem fuzzed_problem() { return make_problem({.function = "himmelblau"}); }
inline SearchSpec fuzzed_search(const Algorithm& algorithm) {
  return {.algorithm = std::string(algorithm.name), .budget = 300, .seed = 1};
}

/// A checkpoint from part of the way through a run.
inline std::string sample_checkpoint(const Algorithm& algorithm) {
  Solver solver(fuzzed_problem(), fuzzed_search(algorithm), {"auto", 1});
  while (solver.run().evaluations() < 150) solver.step();
  return solver.state();
}

/// Mends the hash first, or no damaged input would ever get past it. What is taken must then run to its end.
inline bool feed_checkpoint(std::string_view input) {
  std::string bytes(input.substr(0, input.size() < 8 ? 0 : input.size() - 8));
  const std::uint64_t hash = hash_of(bytes);
  bytes += bytes_of<std::uint64_t>({&hash, 1});
  return taken([&] {
    const Algorithm& algorithm = find_named(algorithms(), "algorithm", Archive(bytes, "c").stored("algorithm"));
    Solver solver(fuzzed_problem(), fuzzed_search(algorithm), {"auto", 1}, bytes);
    static_cast<void>(solver.solve().optima());
  });
}

}  // namespace blastopt::detail
