// Variables as people write them: ranges, names and scales.
#pragma once

#include "host/problem/problem.hpp"

namespace blastopt::detail {

std::string format_bounds(const std::vector<Interval>& bounds);

/// Reads `LO:HI` or `LO:HI,LO:HI,...`.
std::vector<Interval> parse_bounds(std::string_view text);

/// Reads `NAME=LO:HI[:log][:int]`, and adds that variable.
void add_variable(ProblemSpec& spec, std::string_view text);

/// The same text for a named variable, but without `:int`.
std::string format_variable(const ProblemSpec& spec, std::size_t variable);

/// The variable that has this name, or this number from 1. `field` is for messages.
std::size_t find_variable(const ProblemSpec& spec, std::string_view field, std::string_view text);

/// Gives the problem its box, its names and its logarithmic and integer variables, or refuses them.
void set_variables(Problem& problem, const ProblemSpec& spec, const std::vector<Interval>& bounds,
                   std::size_t dimension);

/// Widens the box of each integer variable, as Problem::landscape describes.
void set_integers(Problem& problem, std::vector<std::size_t> integers);

/// The variables in which a point lies so far towards an open end that the search could hardly have gone further.
std::vector<std::size_t> variables_at_the_edge(const Problem& problem, std::span<const double> x);

}  // namespace blastopt::detail
