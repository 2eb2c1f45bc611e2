// The optimisers, by name. A new one is a file here and an entry in registry.cpp.
#pragma once

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

const std::vector<Algorithm>& algorithms();

/// The only option that `auto` has of its own.
inline constexpr std::string_view batch_setting = "batch";
/// Its value for so many workers.
std::size_t batch_for_workers(std::size_t workers, const Landscape& landscape);

/// Whether `auto` is several searches for the best point, which never end.
bool is_a_portfolio(const Settings& of_auto);

/// Given any of GEM's options, `auto` is GEM.
const Algorithm& algorithm_for(std::string_view name, const Assignments& settings = {});

/// What follows an algorithm's own search.
struct Finish {
  enum class Kind : std::uint8_t { none, polish, averaging };

  Kind kind = Kind::none;
  std::uint64_t reserve = 0;  ///< The evaluations that are set aside for it.
};

/// The algorithm's optimiser on the problem's scales, after a coordinate scan and before a finish if they are wanted.
std::unique_ptr<Optimizer> start_optimizer(Context& context, const Algorithm& algorithm, const Settings& settings,
                                           Start start, Finish finish);

Algorithm auto_algorithm();
Algorithm cmaes_algorithm();
Algorithm local_algorithm();

Algorithm gem_algorithm();
Algorithm split_gem_algorithm();
Algorithm bbbc_algorithm();
Algorithm gsa_algorithm();
Algorithm kgsa_algorithm();

Algorithm de_algorithm();
Algorithm lshade_algorithm();
Algorithm pso_algorithm();
Algorithm random_algorithm();

}  // namespace blastopt::detail
